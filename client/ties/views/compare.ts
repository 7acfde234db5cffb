import * as vscode from 'vscode';
import type { OpenParams } from '../../../shared/core-requests';
import { isFile, titleOf } from '../../editors/address';
import { showFailure } from '../../plain-text';
import type { Services } from '../commands/services';
import { copyOfHead, copyOfSaved } from './copies';
import { askView } from './guide';

/** What the Explorer, an editor's title or Source Control passes. */
type Target = vscode.Uri | { resourceUri: vscode.Uri } | undefined;

/** The commands that show a diff by cell. */
export function registerComparing(services: Services, storage: vscode.Uri): vscode.Disposable[] {
  const { editors } = services;

  const fileOf = (target: Target): vscode.Uri => {
    if (target) return target instanceof vscode.Uri ? target : target.resourceUri;
    const address = editors.active?.document.address;
    const uri = address && isFile(address) ? address.uri : vscode.window.activeTextEditor?.document.uri;
    if (!uri) throw new Error('Open the file that is to be compared first.');
    return uri;
  };

  /** `old` is read as the user wants `readAs` read. */
  const compare = async (old: vscode.Uri, now: vscode.Uri, oldTitle: string, readAs = now): Promise<void> => {
    const paramsFor = (file: vscode.Uri, like: vscode.Uri): OpenParams => ({
      uri: file.toString(),
      ...editors.settingsOf(like),
    });
    const { open } = await askView(services, paramsFor(now, now), 'compare', {
      other: paramsFor(old, readAs),
    });
    const title = `${titleOf({ uri: now })} against ${oldTitle}`;
    await editors.open({ uri: now, view: { title, open } }, { show: { preview: false } });
  };

  const commands = {
    withHead: async (target: Target) =>
      compare(await copyOfHead(storage, fileOf(target)), fileOf(target), 'HEAD'),
    withSaved: async (target: Target) =>
      compare(await copyOfSaved(storage, fileOf(target)), fileOf(target), 'saved'),
    selected: async (_: Target, [old, now]: vscode.Uri[] = []) => {
      if (!now) throw new Error('Select two files in the Explorer, the older one first.');
      await compare(old, now, `the older ${titleOf({ uri: old }).replace(/\.[^.]*$/, '')}`, old);
    },
  };
  return Object.entries(commands).map(([name, run]) =>
    vscode.commands.registerCommand(`ties.compare.${name}`, (target: Target, all?: vscode.Uri[]) =>
      run(target, all).catch(showFailure),
    ),
  );
}
