import type { PickedMessages } from '../../../shared/mail-requests';
import type { Work } from '../../base/work';
import { pickRows } from '../../mail/list/picking';
import type { OpenTies } from '../ties/open-ties';

/** The rows of the mailbox that a request means. It throws if they have moved since the client saw them. */
export function pickedRows(ties: OpenTies, picked: PickedMessages): Work<Uint32Array> {
  const tie = ties.get(picked.id);
  const seen = picked.revision === undefined ? undefined : tie.optionsAt(picked.revision).numbering;
  const numbering = picked.numbering ?? (typeof seen === 'number' ? seen : undefined);
  tie.poll();
  return pickRows(tie.table, { ...picked, numbering });
}
