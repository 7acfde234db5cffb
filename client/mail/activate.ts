import type * as vscode from 'vscode';
import type { Editors } from '../editors/editors';
import type { Server } from '../server';
import { MAILBOX } from './api';
import { registerCommands } from './commands';
import { serveMailPage } from './page-requests';
import { Preferences } from './preferences';
import { saveQuestion } from './save-check';
import { SearchIndexes } from './search-index';
import { MessageSources } from './sources';
import { MailLocations } from './tree/locations';
import { MailboxTree } from './tree/tree';

const REMOTE = 'data: http: https:';

/**
 * A frame inherits the page's policy and can only narrow it. So the page allows what a reader may ask
 * for, and each message's frame forbids it until then. The page itself shows nothing but text from mail.
 */
const POLICY = {
  'img-src': REMOTE,
  'font-src': REMOTE,
  'style-src': `'unsafe-inline' ${REMOTE}`,
};

export function activateMail(context: vscode.ExtensionContext, server: Server, editors: Editors): void {
  const locations = new MailLocations(context, server);
  const preferences = new Preferences(context.globalState);
  const sources = new MessageSources(context);
  const indexes = new SearchIndexes(context, server);
  const services = { context, server, locations, preferences, sources, indexes };
  editors.register({
    viewType: MAILBOX,
    page: 'mail',
    trait: 'mail',
    policy: POLICY,
    attach: (editor) => serveMailPage(services, editor),
  });
  editors.beforeSave((document) => saveQuestion(server, document));
  registerCommands(services, editors, new MailboxTree(context, server, locations, preferences));
}
