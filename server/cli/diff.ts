import { resolve } from 'node:path';
import { messageOf, TieError } from '../base/errors';
import type { Work } from '../base/work';
import { create } from '../core/create';
import { holdGrowth } from '../core/following';
import { rulesOf } from '../core/rules/rules';
import { columnChangesOf } from '../core/table';
import type { Tied } from '../core/tied';
import { counted } from '../core/wording';
import { Csv } from '../formats/csv/csv';
import { describedFile } from '../formats/rules/find-schema';
import { Diff } from '../views/diff/diff';
import { differInUnshownData } from '../views/diff/unshown-data';
import { WithOldValues } from '../views/diff/with-old-values';
import type { Command, ParsedArguments } from './command';
import { INPUT_FLAGS, openInput, TRUST } from './inputs';
import { printChangedCells, printChangesAsText } from './print-changes';
import { formatNamed, FORMATS, PARTIAL, printTable, report, TO } from './print-table';
import { namesIn } from './select';
import { print } from './terminal';

/** The forms that only a comparison has. */
const OWN_FORMATS = ['cells', 'text'];

/** Git gives an external diff one word for a file with conflicts, and otherwise seven, or nine for one that was renamed. */
const GIT_WORDS = [7, 9];
const NO_FILE = '/dev/null';

function* openCompared(word: string, given: ParsedArguments): Work<Tied> {
  const tie = yield* openInput(word, given);
  yield* tie.table.load(1);
  holdGrowth(tie.table);
  return tie;
}

function* compare(from: Tied, now: Tied, on: string[], format: string): Work<number> {
  const changes = create(Diff, { from, with: now, on });
  const { table } = changes;
  yield* table.load();
  const differs =
    table.size + columnChangesOf(table).length > 0 || differInUnshownData(from.table, now.table);
  const code = differs ? 1 : 0;
  // It also holds if the reader closes the pipe before the end.
  process.exitCode = table.problems.some(({ partial }) => partial) ? PARTIAL : code;
  if (format === 'text') yield* printChangesAsText(changes, on);
  else if (table.size > 0 && format === 'cells') yield* printChangedCells(changes, on);
  else if (table.size > 0) yield* printTable(new WithOldValues(table), format);
  return report(table.problems, code);
}

function keyIn(names: readonly string[] = [], ties: Tied[]): string[] {
  return names.every((name) => ties.every(({ table }) => table.columns.includes(name))) ? [...names] : [];
}

/** Git stops at the first file for which its external diff fails, so no file makes this fail. */
function* diffForGit({ words, flags }: ParsedArguments, format: string): Work<number> {
  const [path, old, , , now, , , newPath = path] = words;
  yield* print(`${path === newPath ? path : `${path} -> ${newPath}`}\n`);
  try {
    const described = describedFile(resolve(newPath));
    const reading = Csv.about.opens(newPath) ? Object.entries(described?.reading ?? {}) : [];
    const option = [
      ...reading.map(([name, value]) => `${name}=${JSON.stringify(value)}`),
      'schema=false',
      ...(flags.option ?? []),
    ];
    const ties: Tied[] = [];
    for (const word of [old, now].filter((one) => one !== NO_FILE))
      ties.push(yield* openCompared(word, { words, flags: { ...flags, option } }));
    if (ties.length < 2) {
      yield* ties[0].table.load();
      yield* print(
        `The file was ${old === NO_FILE ? 'added' : 'removed'}, with ${counted(ties[0].table.size, 'row')}.\n`,
      );
    } else {
      const on = flags.on ? namesIn(flags.on, ties[1].table) : keyIn(described?.schema?.primaryKey, ties);
      yield* compare(ties[0], ties[1], on, format);
    }
  } catch (error) {
    yield* print(`The cells cannot be compared. ${messageOf(error)}\n`);
  }
  return 0;
}

function* diff(given: ParsedArguments): Work<number> {
  const { words, flags } = given;
  const isFromGit = GIT_WORDS.includes(words.length);
  const format = formatNamed(
    flags.to?.[0] ?? (isFromGit || process.stdout.isTTY ? 'text' : 'csv'),
    OWN_FORMATS,
  );
  if (isFromGit) return yield* diffForGit(given, format);
  if (words.length === 1 && process.env.GIT_DIFF_PATH_COUNTER) {
    yield* print(`${words[0]}\nThe file has conflicts.\n`);
    return 0;
  }
  if (words.length !== 2) throw new TieError(`Usage: ties ${DIFF.usage}`);
  if (words.every((word) => word === '-')) throw new TieError('Only one of the files can be standard input.');
  const [from, now] = [yield* openCompared(words[0], given), yield* openCompared(words[1], given)];
  const declared = (rulesOf(now.table) ?? rulesOf(from.table))?.usableKey;
  return yield* compare(
    from,
    now,
    flags.on ? namesIn(flags.on, now.table) : keyIn(declared, [from, now]),
    format,
  );
}

export const DIFF: Command = {
  name: 'diff',
  usage: 'diff OLD NEW [flags]',
  summary: 'Prints the rows that were added, removed or changed, and exits with 1 if the tables differ.',
  words: [1, 9],
  flags: {
    on: {
      value: 'COLUMN',
      multiple: true,
      description: "Tells rows apart by this column, and not by the schema's key or their order.",
    },
    name: { value: 'TIE', description: 'The tie to compare, if both files hold definitions.' },
    to: {
      ...TO,
      description: `One of ${[...OWN_FORMATS, ...FORMATS].join(', ')}. The default is text on a terminal and for Git, and otherwise csv.`,
    },
    ...INPUT_FLAGS,
    trust: TRUST,
  },
  examples: ['ties diff yesterday.csv today.csv --on id', 'git show HEAD:stock.csv | ties diff - stock.csv'],
  run: diff,
};
