import * as vscode from 'vscode';
import { isFile } from '../../editors/address';
import { paramsOf, selecting } from '../../editors/params';
import type { TieEditor } from '../../editors/tie-editor';
import { plain, showFailure } from '../../plain-text';
import { focusActiveEditor } from '../../prompts';
import { CHART } from '../chart';
import { chooseDefinitions } from '../definitions-file';
import type { LiveTie } from '../live-tie';
import { defineView } from '../views/define';
import { answered, askName } from './asking';
import { PendingDefinitions, stemOf } from './pending-definitions';
import type { Services } from './services';

const TITLE = 'Save View as Tie';

/** Defines the file that an editor shows, unless it has a tie already. */
async function defineFile(services: Services, { document }: TieEditor): Promise<LiveTie | undefined> {
  const { address, reading } = document;
  if (!isFile(address)) return undefined;
  const additions = new PendingDefinitions(
    services,
    await answered(chooseDefinitions(services.catalog, address.uri)),
  );
  if (Object.keys(reading.options ?? {}).length === 0 && additions.tieOf(address.uri)) return undefined;
  const name = await askName(TITLE, stemOf(address.uri), additions.taken);
  additions.addFile(address.uri, (await document.tie()).class, reading.options, name);
  return additions.write();
}

/** Defines the view with the filter and order of the active editor, and a tie for its file if there is none. */
export async function saveView(services: Services): Promise<void> {
  const editor = services.editors.active;
  if (!editor) throw new Error('Open a table or a mailbox first. Its filter and order become the tie.');
  const { address } = editor.document;
  const { columns } = await editor.document.tie();
  const query = editor.view.query?.trim() || undefined;
  // A name outlasts a move of its column, where it stands for one column only.
  const named = (by: string | number): string | number =>
    typeof by === 'number' && columns[by] && columns.indexOf(columns[by]) === by ? columns[by] : by;
  const keys = editor.view.sort?.map(({ by, as, reverse }) => ({
    by: named(by),
    as,
    reverse: reverse || undefined,
  }));
  const sort = keys?.length ? keys : undefined;

  const open = await paramsOf(editor);
  const nameFor = (taken: string[], from: string): Promise<string> =>
    askName(
      TITLE,
      address.view
        ? address.view.title.replace(/[^\p{L}\d]+(.?)/gu, (_, first: string) => first.toUpperCase())
        : `${from}View`,
      taken,
    );
  const view = selecting(open, { query, sort });
  const isWhole = !view.select && !view.sources;
  const tie =
    (isWhole && (await defineFile(services, editor))) ||
    (await defineView(services, isWhole ? { ...open, select: {} } : view, nameFor));
  await services.tree.setCharted(tie, editor.viewType === CHART);
  // Showing the tie in the side bar may have cost the page its focus.
  if (services.editors.active === editor) await focusActiveEditor();
  const offers = { 'Pin Its Row Count': 'ties.tie.pin', 'Go to Definition': 'ties.tie.goToDefinition' };
  vscode.window
    .showInformationMessage(
      plain(`Saved the view as the tie "${tie.name}".`),
      ...(Object.keys(offers) as (keyof typeof offers)[]),
    )
    .then((offer) => offer && vscode.commands.executeCommand(offers[offer], { uri: tie.uri, name: tie.name }))
    .then(undefined, showFailure);
}
