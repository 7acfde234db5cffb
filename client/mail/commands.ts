import * as vscode from 'vscode';
import type { MailAction } from '../../shared/mail-messages';
import type { Editors } from '../editors/editors';
import type { TieEditor } from '../editors/tie-editor';
import { openInGrid } from '../grid/api';
import { showFailure } from '../plain-text';
import { ACTIONS } from './actions/actions';
import { showInformation } from './actions/target';
import { activeMailbox, MAILBOX, openAllBelow, openMailbox } from './api';
import type { MailServices } from './page-requests';
import { showAsTable } from './tables';
import { FolderNode, isMailNode, type MailNode, MessageNode, SHOW } from './tree/nodes';
import type { MailboxTree } from './tree/tree';

const PREFIX = 'ties.mail.';

/** Besides the actions, these are run by the active mailbox's page. */
const PAGE_COMMANDS = [
  'exportList',
  'showSource',
  'search',
  'nextUnread',
  'toggleThreads',
  'expandThreads',
  'collapseThreads',
  'toggleConversation',
  'findInMessage',
  'print',
  'printConversation',
];

type Command = (argument: unknown) => unknown;

/** A command acts on the node of the tree that it was chosen on, or else on the active mailbox's selection. */
export function registerCommands(services: MailServices, editors: Editors, tree: MailboxTree): void {
  const { context, server, locations, preferences } = services;
  const active = (): TieEditor | undefined => activeMailbox(editors);

  async function show(node: MailNode): Promise<TieEditor> {
    const view = node instanceof MessageNode ? undefined : { query: node.query };
    const editor = await editors.open(
      { uri: node.folder.file },
      { viewType: MAILBOX, view, show: { preserveFocus: true } },
    );
    if (node instanceof MessageNode) editor.send('reveal', node.origin);
    return editor;
  }

  async function actOn(node: MailNode, action: MailAction): Promise<void> {
    const { file } = node.folder;
    // The messages are those that the tree has counted, even if the page is the first to tell of another zone.
    const { timeZone } = preferences.get();
    if (ACTIONS[action].edits) await (await show(node)).document.tie();
    await tree.open.use(node.folder, ({ id, size, complete }) => {
      const picked =
        node instanceof MessageNode
          ? { rows: [node.origin], numbering: node.numbering }
          : { query: node.query, timeZone, known: complete ? size : undefined };
      return ACTIONS[action].run({ server, file, picked: { id, ...picked } }, locations);
    });
  }

  const commands: Record<string, Command> = {
    async open(given) {
      const uri =
        given instanceof vscode.Uri
          ? given
          : (await vscode.window.showOpenDialog({ openLabel: 'Open as Mailbox' }))?.[0];
      if (uri) await openMailbox(editors, { uri });
    },
    async openFolder(given) {
      const chosen = given instanceof FolderNode ? given.file : given;
      const options = { openLabel: 'Open as Mailbox', canSelectFiles: false, canSelectFolders: true };
      const uri = chosen instanceof vscode.Uri ? chosen : (await vscode.window.showOpenDialog(options))?.[0];
      if (uri) await openAllBelow(editors, uri);
    },
    async overview(node) {
      (isMailNode(node) ? await show(node) : active())?.send('overview');
    },
    openAsGrid(node) {
      if (isMailNode(node) && 'query' in node)
        return openInGrid(editors, { uri: node.folder.file }, { query: node.query });
      const editor = active();
      return editor && openInGrid(editors, editor.document.address, editor.view);
    },
    people() {
      const editor = active();
      return editor && showAsTable(editors, editor);
    },
    buildIndex() {
      const editor = active();
      return editor && services.indexes.build(editor);
    },
    addFolder: () => locations.add(),
    removeFolder: (node) =>
      node instanceof FolderNode && node.location.added && locations.remove(node.location.added),
    async newFolder(node) {
      const roots = vscode.workspace.workspaceFolders ?? [];
      const parent =
        node instanceof FolderNode
          ? node.file
          : (roots.length > 1 ? await vscode.window.showWorkspaceFolderPick() : roots[0])?.uri;
      if (!parent && !roots.length)
        throw new Error('Open a folder first, or choose a mail directory in the Mailboxes view.');
      if (parent && (await locations.create(parent)) && node instanceof FolderNode) await tree.expand(node);
    },
    refresh: () => tree.refresh(),
    async clearCache() {
      const { bytes } = await server.request('ties/mail/clearCache', {});
      showInformation(
        bytes ? `Cleared ${(bytes / 2 ** 20).toFixed(1)} MB of mail indexes.` : 'No mail index is cached.',
      );
    },
  };
  for (const name of PAGE_COMMANDS) commands[name] = () => active()?.send(name);
  for (const action of Object.keys(ACTIONS) as MailAction[])
    commands[action] = (node) => (isMailNode(node) ? actOn(node, action) : active()?.send('act', action));

  const register = (id: string, command: Command): vscode.Disposable =>
    vscode.commands.registerCommand(id, (argument: unknown) =>
      Promise.resolve(argument)
        .then(command)
        .then(() => undefined, showFailure),
    );
  context.subscriptions.push(
    register(SHOW, (node) => isMailNode(node) && show(node)),
    ...Object.entries(commands).map(([name, command]) => register(PREFIX + name, command)),
  );
}
