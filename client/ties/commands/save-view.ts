import * as vscode from 'vscode';
import { plain, showFailure } from '../../plain-text';
import { chooseDefinitions } from '../definitions-file';
import { Additions, stemOf } from './additions';
import { answered, askName } from './asking';
import type { Services } from './services';

const TITLE = 'Save View as Tie';

/** Defines a Select with the filter and order of the active editor, and a tie for its file if there is none. */
export async function saveView(services: Services): Promise<void> {
  const editor = services.editors.active;
  if (!editor) throw new Error('Open a table or a mailbox first. Its filter and order become the tie.');
  const { address, reading } = editor.document;
  const { class: className, columns } = await editor.document.tie();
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

  const uri =
    address.name === undefined
      ? await answered(chooseDefinitions(services.catalog, address.uri))
      : address.uri;
  const additions = new Additions(services, uri);
  const overruled = Object.keys(reading.options ?? {}).length > 0;
  const source = address.name ?? (overruled ? undefined : additions.tieOf(address.uri)?.name);
  if (source === undefined && !query && !sort) {
    additions.addFile(
      address.uri,
      className,
      reading.options,
      await askName(TITLE, stemOf(address.uri), additions.taken),
    );
  } else {
    const from = source ?? additions.addFile(address.uri, className, reading.options);
    additions.add(await askName(TITLE, `${from}View`, additions.taken), {
      class: 'Select',
      from,
      query,
      sort,
    });
  }
  const tie = await additions.write();
  const offers = { 'Pin to Status Bar': 'ties.tie.pin', 'Go to Definition': 'ties.tie.goToDefinition' };
  vscode.window
    .showInformationMessage(
      plain(`Saved the view as the tie "${tie.name}".`),
      ...(Object.keys(offers) as (keyof typeof offers)[]),
    )
    .then((offer) => offer && vscode.commands.executeCommand(offers[offer], { uri, name: tie.name }))
    .then(undefined, showFailure);
}
