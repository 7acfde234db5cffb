import * as vscode from 'vscode';
import { type ReadingOption, SEPARATORS } from '../../shared/grid-messages';
import { isFile } from '../editors/address';
import type { TieDocument } from '../editors/tie-document';
import { plain } from '../plain-text';
import { promptOverWebview } from '../prompts';
import type { Server } from '../server';

type Options = Record<string, unknown>;

/** An option that is set to undefined is detected again. */
interface Way extends vscode.QuickPickItem {
  set?: Options;
  ask?(now: Options): Promise<Options | undefined>;
}

const ENCODINGS = {
  'utf-8': 'Unicode',
  'utf-16le': 'Unicode',
  'utf-16be': 'Unicode',
  'windows-1252': 'Western',
  'iso-8859-15': 'Western',
  macintosh: 'Western',
  cp850: 'Western, DOS',
  'windows-1250': 'Central European',
  'iso-8859-2': 'Central European',
  cp852: 'Central European, DOS',
  'windows-1251': 'Cyrillic',
  'koi8-r': 'Cyrillic',
  cp866: 'Cyrillic, DOS',
  'windows-1253': 'Greek',
  'windows-1254': 'Turkish',
  'windows-1255': 'Hebrew',
  'windows-1256': 'Arabic',
  'windows-1257': 'Baltic',
  'windows-874': 'Thai',
  shift_jis: 'Japanese',
  'euc-jp': 'Japanese',
  gbk: 'Simplified Chinese',
  big5: 'Traditional Chinese',
  'euc-kr': 'Korean',
};

function typed(
  label: string,
  option: string,
  prompt: string,
  pattern: RegExp,
  read: (text: string) => unknown = String,
): Way {
  const ask = async (now: Options): Promise<Options | undefined> => {
    const text = await promptOverWebview(() =>
      vscode.window.showInputBox({
        prompt,
        value: String(now[option] ?? ''),
        validateInput: (value) => (pattern.test(value) ? undefined : prompt),
      }),
    );
    return text === undefined ? undefined : { [option]: read(text) };
  };
  return { label, ask };
}

const heading = (label: string): Way => ({ label, kind: vscode.QuickPickItemKind.Separator });
const detect = (...options: string[]): Way => ({
  label: 'Detect',
  set: Object.fromEntries(options.map((option) => [option, undefined])),
});

const WAYS: Record<ReadingOption, Way[]> = {
  separator: [
    ...Object.entries(SEPARATORS).map(([separator, label = '']) => ({ label, set: { separator } })),
    typed('Other…', 'separator', 'What stands between cells: one to eight characters', /^.{1,8}$/u),
    heading('Quotes'),
    { label: 'Double Quotes', set: { quote: '"', escape: '"' } },
    { label: 'Double Quotes, Escaped by a Backslash', set: { quote: '"', escape: '\\' } },
    { label: 'Single Quotes', set: { quote: "'", escape: "'" } },
    { label: 'Single Quotes, Escaped by a Backslash', set: { quote: "'", escape: '\\' } },
    { label: 'No Quotes', set: { quote: '', escape: undefined } },
    heading(''),
    detect('separator', 'quote', 'escape'),
  ],
  encoding: [
    ...Object.entries(ENCODINGS).map(([encoding, description]) => ({
      label: encoding.toUpperCase(),
      description,
      set: { encoding },
    })),
    typed('Other…', 'encoding', 'The name of an encoding, such as cp437', /^[\w:.-]+$/),
    heading(''),
    detect('encoding'),
  ],
  header: [
    { label: 'Header', description: 'The first row names the columns', set: { header: true } },
    { label: 'No Header', description: 'The first row is data', set: { header: false } },
    typed(
      'Lines Above the Table…',
      'skip',
      'The number of title or comment lines above the table',
      /^\d{1,9}$/,
      Number,
    ),
    typed(
      'Lines Below the Header…',
      'skipBelow',
      'The number of lines of units or comments below the header',
      /^\d{1,9}$/,
      Number,
    ),
    heading(''),
    detect('header', 'skip', 'skipBelow'),
  ],
};

/** The encodings, the likeliest first, each with some of the file's words as it reads them. */
async function withPreviews(server: Server, { info }: TieDocument): Promise<Way[]> {
  const previews = info ? await server.request('ties/encodings', { id: info.id }) : [];
  const shown = previews.flatMap(({ name, preview }) =>
    WAYS.encoding
      .filter(({ set }) => set?.encoding === name)
      .map((way) => ({ ...way, detail: plain(preview) })),
  );
  const current = ({ set }: Way): number => Number(set?.encoding === info?.options.encoding);
  const others = WAYS.encoding.filter(({ label }) => !shown.some((way) => way.label === label));
  return [...shown.sort((a, b) => current(b) - current(a)), ...others];
}

/** Lets the user overrule how a file is read. The choice is remembered for that file. */
export async function changeReading(
  server: Server,
  document: TieDocument,
  option: ReadingOption,
): Promise<void> {
  if (!isFile(document.address)) throw new Error(`How ${document.title} is read is set in its definition.`);
  await document.ready;
  // A file that could not be opened has no options in force, and may need just this.
  const now = document.info?.options ?? {};
  if (document.info && !(option in now)) throw new Error(`${document.title} has no ${option} to change.`);
  const inForce = ({ set }: Way): boolean => {
    const given = Object.entries(set ?? {}).filter(([, value]) => value !== undefined);
    return given.length > 0 && given.every(([name, value]) => now[name] === value);
  };
  const ways = option === 'encoding' ? await withPreviews(server, document) : WAYS[option];
  const items = ways.map((way) =>
    inForce(way) ? { ...way, description: `${way.description ?? ''} (current)`.trim() } : way,
  );
  const way = await promptOverWebview(() =>
    vscode.window.showQuickPick(items, {
      title: `Change the ${option}`,
      matchOnDescription: true,
    }),
  );
  const change = way?.set ?? (await way?.ask?.(now));
  if (change) await reopenWith(document, change);
}

/** Opens a file again with these options changed. */
export async function reopenWith(document: TieDocument, change: Options): Promise<void> {
  const merged = Object.entries({ ...document.reading.options, ...change });
  await document.reopen({
    ...document.reading,
    options: Object.fromEntries(merged.filter(([, value]) => value !== undefined)),
  });
}
