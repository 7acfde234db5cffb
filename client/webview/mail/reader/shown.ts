import type { MailChange, MessageDetails, MessageAt, PickedMessages } from '../../../../shared/mail-requests';
import { report, request } from '../../common/host';

/** The message in the reading pane, and what its parts may do with it. */
export interface ShownMessage {
  at: MessageAt;
  details: MessageDetails;
  /** False in a read-only folder, and for an attached message. */
  editable: boolean;
  search(query: string): void;
  /** Shows the attachment at `index` as the message that it is. */
  enter(index: number): void;
}

export function pickedOf({ at: { id, row, numbering } }: ShownMessage): PickedMessages {
  return { id, rows: [row], numbering };
}

export function change(shown: ShownMessage, label: string, change: MailChange): void {
  request('ties/mail/change', { ...pickedOf(shown), change, label }).catch(report);
}
