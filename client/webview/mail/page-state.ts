import type { View } from '../../../shared/editor-messages';
import type { MailOrder } from '../../../shared/mail-requests';
import { pageState, report, request } from '../common/host';
import type { Listing, Mailbox } from './model/mailbox';
import type { Selection } from './model/selection';

const ORDERS: MailOrder[] = ['date', 'from', 'subject', 'size'];
const store = pageState<{ listing: Listing; origin?: number }>(1);

/** How the page was before a reload of the window or a restart of the server. */
export const saved = store.saved;

/** A sort by any other column leaves the order as it is. */
export function listingFor({ query = '', sort = [] }: View): Partial<Listing> {
  const by = ORDERS.find((order) => order === sort[0]?.by);
  return by ? { query, by, ascending: !sort[0].reverse } : { query };
}

/** Keeps the page's state, and tells the host what it shows. */
export function remember(mailbox: Mailbox, selection: Selection): void {
  let told: Listing | undefined;
  const save = (): void => {
    const { listing } = mailbox;
    store.save({ listing, origin: selection.cursor?.origin });
    if (listing === told) return;
    told = listing;
    const { query, by, ascending } = listing;
    request('editor/view', { query: query || undefined, sort: [{ by, reverse: !ascending }] }).catch(report);
  };
  mailbox.onDidChange(save);
  selection.onDidChange(save);
  save();
}
