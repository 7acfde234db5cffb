import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { addressOf, resourceOf } from '../../client/editors/address';
import { eventually } from '../support/eventually';

const { executeCommand } = vscode.commands;
const TABLE = 'name,n\r\n"Ann",1\r\nBob,2';

function file(name: string, content?: string | Uint8Array): vscode.Uri {
  const path = join(vscode.workspace.workspaceFolders![0].uri.fsPath, name);
  if (content !== undefined) writeFileSync(path, content);
  return vscode.Uri.file(path);
}

const tab = () => vscode.window.tabGroups.activeTabGroup.activeTab;
const editorIs = (viewType: string | undefined) =>
  eventually(() => assert.equal((tab()!.input as vscode.TabInputCustom).viewType, viewType));
const dirtyIs = (dirty: boolean) => eventually(() => assert.equal(tab()!.isDirty, dirty));

describe('the grid in the extension host', () => {
  const extension = vscode.extensions.getExtension('ties.ties')!;
  before(() => extension.activate());
  afterEach(async () => {
    while (tab()) await executeCommand('workbench.action.revertAndCloseActiveEditor');
  });

  it('registers every command that the manifest, its menus, keys and walkthrough name', async () => {
    const { commands, ...rest } = extension.packageJSON.contributes;
    const declared = commands.map(({ command }) => command);
    const named = [...JSON.stringify(rest).matchAll(/command(?:":"|:)([\w.]+)/g)].map(([, name]) => name);
    const known = new Set(await vscode.commands.getCommands());
    assert.deepEqual(
      [...declared, ...named].filter((name) => !known.has(name)),
      [],
    );
  });

  it('is the editor of CSV, TSV and FieldVals files, and of others on request', async () => {
    for (const name of ['a.csv', 'B.TSV', 'c.fv', 'd.fieldvals']) {
      await executeCommand('vscode.open', file(name, ''));
      await editorIs('ties.grid');
    }
    await executeCommand('vscode.open', file('e.txt', TABLE));
    await editorIs(undefined);
    await executeCommand('ties.grid.openAsCsv');
    await editorIs('ties.grid');
    await executeCommand('ties.grid.openAsText');
    await editorIs(undefined);
    assert.equal(vscode.window.activeTextEditor?.document.lineCount, 3);
  });

  it("edits, saves, undoes, redoes and reverts through VS Code's own commands", async () => {
    const uri = file('steps.csv', TABLE);
    const saves = async (text: string): Promise<void> => {
      await dirtyIs(true);
      await executeCommand('workbench.action.files.save');
      await dirtyIs(false);
      assert.equal(readFileSync(uri.fsPath, 'utf8'), text);
    };
    await executeCommand('ties.grid.open', uri);
    await executeCommand('ties.grid.deleteRows');
    await saves('name,n\r\nBob,2');
    await executeCommand('undo');
    await saves(TABLE);
    await executeCommand('redo');
    await dirtyIs(true);
    await executeCommand('workbench.action.files.revert');
    await dirtyIs(false);
    assert.equal(readFileSync(uri.fsPath, 'utf8'), TABLE);
    // A page refuses an edit until it has shown the reverted rows, and only a new page is sure to have.
    await executeCommand('workbench.action.closeActiveEditor');
    await executeCommand('ties.grid.open', uri);
    await executeCommand('ties.grid.duplicateRows');
    await saves('name,n\r\n"Ann",1\r\n"Ann",1\r\nBob,2');
  });

  it('saves while its page is hidden', async () => {
    const uri = file('hidden.csv', TABLE);
    await executeCommand('ties.grid.open', uri);
    await executeCommand('ties.grid.deleteRows');
    await dirtyIs(true);
    await executeCommand('vscode.open', file('cover.txt', ''));
    await executeCommand('workbench.action.files.saveAll');
    await eventually(() => assert.equal(readFileSync(uri.fsPath, 'utf8'), 'name,n\r\nBob,2'));
  });

  it('saves its edits before its folder is renamed', async () => {
    mkdirSync(file('old').fsPath);
    await executeCommand('ties.grid.open', file('old/moved.csv', TABLE));
    await executeCommand('ties.grid.deleteRows');
    await dirtyIs(true);
    const rename = new vscode.WorkspaceEdit();
    rename.renameFile(file('old'), file('new'));
    await vscode.workspace.applyEdit(rename);
    assert.equal(readFileSync(file('new/moved.csv').fsPath, 'utf8'), 'name,n\r\nBob,2');
  });

  it("saves a view's edits before the file that holds them is renamed", async () => {
    const ties = {
      rows: { class: 'Csv', file: 'behind.csv' },
      some: { class: 'Select', from: 'rows', query: 'n>0' },
    };
    const data = file('behind.csv', TABLE);
    const uri = resourceOf({ uri: file('behind.ties.jsonc', JSON.stringify({ ties })), name: 'some' });
    await executeCommand('vscode.openWith', uri, 'ties.grid');
    await executeCommand('ties.grid.deleteRows');
    await dirtyIs(true);
    const rename = new vscode.WorkspaceEdit();
    rename.renameFile(data, file('ahead.csv'));
    await vscode.workspace.applyEdit(rename);
    assert.equal(readFileSync(file('ahead.csv').fsPath, 'utf8'), 'name,n\r\nBob,2');
  });

  it('writes nothing for a missing, empty or binary file', async () => {
    const uris = [file('missing.csv'), file('empty.csv', ''), file('binary.csv', new Uint8Array(64))];
    const before = readdirSync(dirname(uris[0].fsPath));
    for (const uri of uris) {
      await executeCommand('ties.grid.open', uri);
      await editorIs('ties.grid');
      await dirtyIs(false);
    }
    assert.equal(existsSync(uris[0].fsPath), false);
    assert.deepEqual(readdirSync(dirname(uris[0].fsPath)), before);
  });

  it("keeps any tie's name, and a drive letter, in the URI of its editor", () => {
    const uri = vscode.Uri.parse('file:///c%3A/My%20Files/work.ties.jsonc');
    for (const name of ['plain', 'a/b\\c', '..', '100%2F', 'für ?#']) {
      const address = addressOf(vscode.Uri.parse(resourceOf({ uri, name }).toString()));
      assert.deepEqual([address.uri.toString(), address.name], [uri.toString(), name]);
    }
    assert.equal(addressOf(uri).name, undefined);
  });

  it("gives a view's editor a short path, and still reads the long one of version 0.1", () => {
    const uri = vscode.Uri.parse('file://host/share/My%20Files/a.csv');
    const view = { title: 'a by city', open: { uri: uri.toString() } };
    const resource = resourceOf({ uri, view });
    assert.equal(resource.path, '/a.csv/a by city');
    const query = `view-${Buffer.from(JSON.stringify(view)).toString('base64url')}`;
    for (const one of [resource, uri.with({ path: `${uri.path}/a by city`, query })]) {
      const address = addressOf(vscode.Uri.parse(one.toString()));
      assert.deepEqual([address.uri.toString(), address.view], [uri.toString(), view]);
    }
  });
});
