import type { MailAction } from '../../../shared/mail-messages';
import type { MailFlag } from '../../../shared/mail-requests';
import type { MailLocations } from '../tree/locations';
import { saveAttachments, saveMatchingAttachments, stripAttachments } from './attachments';
import { exportMessages } from './export';
import { addField, removeGroup } from './fields';
import { deleteDuplicates, deleteMessages, fileMessages, importMessages } from './filing';
import { editLabels } from './labels';
import { change, type ActionTarget } from './target';

interface Action {
  run(target: ActionTarget, locations: MailLocations): Promise<void>;
  /** It leaves unsaved edits, which need an editor to show and save them. */
  edits: boolean;
}

const editing = (run: Action['run']): Action => ({ run, edits: true });
const reading = (run: Action['run']): Action => ({ run, edits: false });
const marking = (label: string, flag: MailFlag, value: boolean): Action =>
  editing(async (target) => {
    await change(target, label, { kind: 'mark', flags: { [flag]: value } });
  });

export const ACTIONS: Record<MailAction, Action> = {
  markRead: marking('Mark as Read', 'read', true),
  markUnread: marking('Mark as Unread', 'read', false),
  flag: marking('Flag', 'flagged', true),
  unflag: marking('Remove Flag', 'flagged', false),
  editLabels: editing(editLabels),
  delete: editing(deleteMessages),
  undelete: marking('Undelete', 'deleted', false),
  stripAttachments: editing(stripAttachments),
  removeGroup: editing(removeGroup),
  addField: editing(addField),
  moveTo: editing((target, locations) => fileMessages(target, locations, true)),
  import: editing(importMessages),
  deleteDuplicates: editing(deleteDuplicates),
  copyTo: editing((target, locations) => fileMessages(target, locations, false)),
  export: reading(exportMessages),
  exportThread: reading((target) =>
    exportMessages({ ...target, picked: { ...target.picked, threads: true } }),
  ),
  saveAttachments: reading(saveAttachments),
  saveMatchingAttachments: reading(saveMatchingAttachments),
};
