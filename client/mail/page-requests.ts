import * as vscode from 'vscode';
import type { Habits, MailPageRequests } from '../../shared/mail-messages';
import type { Picked } from '../../shared/mail-requests';
import type { TieEditor } from '../editors/tie-editor';
import type { Server } from '../server';
import { ACTIONS } from './actions/actions';
import { openAttachment, saveAttachment } from './actions/attachments';
import { editField } from './actions/fields';
import type { Target } from './actions/target';
import type { Sources } from './sources';
import type { Places } from './tree/places';

const HABITS = 'mail.habits.v1';

export interface MailServices {
  context: vscode.ExtensionContext;
  server: Server;
  places: Places;
  sources: Sources;
}

/** Gives a mailbox's page what only VS Code has: its dialogs, editors and the browser. */
export function serveMailPage({ context, server, places, sources }: MailServices, editor: TieEditor): void {
  const targetOf = (picked: Picked): Target => {
    const { info, address } = editor.document;
    return { server, picked, file: info?.file ? vscode.Uri.parse(info.file) : address.uri };
  };
  editor.handle<MailPageRequests>({
    'mail/act': async ({ action, picked }) => void (await ACTIONS[action].run(targetOf(picked), places)),
    'mail/editField': (params) => editField(targetOf(params.picked), params),
    'mail/attachment': (params) =>
      params.deed === 'open'
        ? openAttachment(targetOf(params.at), params, context.globalStorageUri)
        : saveAttachment(targetOf(params.at), params),
    'mail/source': async ({ at, subject }) =>
      sources.show(subject, (await server.request('ties/mail/source', at)).text),
    'mail/link': async ({ url }) => {
      if (!/^(https?|mailto):/i.test(url))
        throw new Error('Only web and mail addresses are opened from mail.');
      // VS Code takes a string too. A Uri would be decoded, and a `%26` in its query become `&`.
      await vscode.env.openExternal(url as unknown as vscode.Uri);
    },
    'mail/habits': async (given) => {
      const habits = { ...context.globalState.get<Habits>(HABITS), ...given };
      if (Object.keys(given).length) await context.globalState.update(HABITS, habits);
      return habits;
    },
  });
}
