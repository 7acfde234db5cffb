import * as vscode from 'vscode';
import type { MailPageRequests } from '../../shared/mail-messages';
import type { PickedMessages } from '../../shared/mail-requests';
import type { TieEditor } from '../editors/tie-editor';
import type { Server } from '../server';
import { ACTIONS } from './actions/actions';
import { openAttachment, saveAttachment } from './actions/attachments';
import { editField } from './actions/fields';
import { print } from './actions/print';
import type { ActionTarget } from './actions/target';
import type { Preferences } from './preferences';
import type { SearchIndexes } from './search-index';
import type { MessageSources } from './sources';
import type { MailLocations } from './tree/locations';

export interface MailServices {
  context: vscode.ExtensionContext;
  server: Server;
  locations: MailLocations;
  preferences: Preferences;
  sources: MessageSources;
  indexes: SearchIndexes;
}

/** Gives a mailbox's page what only VS Code has: its dialogs, editors and the browser. */
export function serveMailPage(
  { context, server, locations, preferences, sources, indexes }: MailServices,
  editor: TieEditor,
): void {
  const targetOf = (picked: PickedMessages): ActionTarget => {
    const { info, address } = editor.document;
    return {
      server,
      picked,
      query: editor.view.query,
      file: info?.file ? vscode.Uri.parse(info.file) : address.uri,
    };
  };
  editor.handle<MailPageRequests>({
    'mail/act': ({ action, picked }) => ACTIONS[action].run(targetOf(picked), locations),
    'mail/editField': (params) => editField(targetOf(params.picked), params),
    'mail/attachment': (params) =>
      params.action === 'open'
        ? openAttachment(targetOf(params.at), params, context.globalStorageUri)
        : saveAttachment(targetOf(params.at), params),
    'mail/source': async ({ at, subject }) =>
      sources.show(subject, (await server.request('ties/mail/source', at)).text),
    'mail/print': ({ picked }) => print(targetOf(picked)),
    'mail/searched': (params) => indexes.searched(editor, params),
    'mail/link': async ({ url }) => {
      if (!/^(https?|mailto):/i.test(url))
        throw new Error('Only web and mail addresses are opened from mail.');
      // VS Code takes a string too. A Uri would be decoded, and a `%26` in its query become `&`.
      await vscode.env.openExternal(url as unknown as vscode.Uri);
    },
    'mail/preferences': (given) => preferences.update(given),
  });
}
