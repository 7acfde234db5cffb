import { TieError } from '../../base/errors';
import { columnLetters } from '../../core/columns';
import { type Cell, textOf } from '../../core/row';
import { parseNumber } from '../../core/values/numbers';
import { SEPARATORS } from '../csv/sample';
import { fieldText, whyUnwritable } from '../fieldvals/record';

/** The JSON of a cell that is text here, and a number, a list or the like in its own file. */
type JsonOf = (column: number) => string | undefined;

/** The text of a table in one format: `head`, each `row`, then `tail`. */
export interface Encoder {
  head: string;
  /** `index` is the row's place in the table, for messages. */
  row(cells: Cell[], index: number, jsonOf: JsonOf): string;
  tail?(): string;
}

export interface EncoderOptions {
  names: string[];
  /** Whether a format that can do without names writes them. */
  header: boolean;
  /** Whether cells that a spreadsheet would run as a formula are disarmed. */
  guard: boolean;
}

function disarm(text: string): string {
  return /^(\s*[=+\-@]|[\t\r])/.test(text) && Number.isNaN(parseNumber(text)) ? `'${text}` : text;
}

function delimited(separator: string, { names, header, guard }: EncoderOptions): Encoder {
  const isLoneColumn = names.length === 1 && (header || separator === ',');
  // Nothing shows the separator of one column, so a reader would take any usual one in its cells for it.
  const special = new RegExp(`["\\r\\n${isLoneColumn ? SEPARATORS.join('') : separator}]`);
  const field = (cell: Cell): string => {
    const text = guard ? disarm(textOf(cell)) : textOf(cell);
    return special.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const row = (cells: Cell[]): string => {
    const line = cells.map(field).join(separator);
    // Other programs pass over an empty line, so the one cell of a row has quotes when it is empty.
    return line === '' && isLoneColumn ? '""\n' : `${line}\n`;
  };
  return { head: header && names.length ? row(names) : '', row };
}

/** Gives each column a name of its own, also one past the last name. A name that is already so is kept. */
export function uniqueNames(names: string[]): (column: number) => string {
  const taken = new Set(names);
  const given = new Set<string>();
  const unique: string[] = [];
  return (column) => {
    while (unique.length <= column) {
      const own = names[unique.length];
      const wanted = own || columnLetters(unique.length);
      let name = wanted;
      for (let n = 2; given.has(name) || (name !== own && taken.has(name)); n++) name = `${wanted}_${n}`;
      given.add(name);
      unique.push(name);
    }
    return unique[column];
  };
}

/** Written as text, since an object would reorder names such as "2020" and swallow "__proto__". */
function objects({ names }: EncoderOptions): (cells: Cell[], jsonOf: JsonOf) => string {
  const nameOf = uniqueNames(names);
  const keys: string[] = [];
  return (cells, jsonOf) => {
    let text = '';
    for (let column = 0; column < Math.max(names.length, cells.length); column++) {
      keys[column] ??= `${column ? ',' : ''}${JSON.stringify(nameOf(column))}:`;
      const cell = cells[column] ?? null;
      const json = typeof cell === 'string' ? jsonOf(column) : undefined;
      text += keys[column] + (json !== undefined && json === cell ? json : JSON.stringify(cell));
    }
    return `{${text}}`;
  };
}

function json(heading: EncoderOptions): Encoder {
  const object = objects(heading);
  let rows = 0;
  return {
    head: '[',
    row: (cells, _, jsonOf) => `${rows++ ? ',' : ''}\n  ${object(cells, jsonOf)}`,
    tail: () => (rows ? '\n]\n' : ']\n'),
  };
}

function jsonLines(heading: EncoderOptions): Encoder {
  const object = objects(heading);
  return { head: '', row: (cells, _, jsonOf) => `${object(cells, jsonOf)}\n` };
}

function markdown({ names }: EncoderOptions): Encoder {
  const escape = (cell: Cell = null): string =>
    textOf(cell)
      .replace(/[\\|`*[\]<~]|&(?=#?\w+;)|(?<![\p{L}\d])_|_(?![\p{L}\d])/gu, '\\$&')
      .replace(/\r\n|\r|\n/g, '<br>');
  const row = (cells: Cell[]): string =>
    `| ${names.map((_, column) => escape(cells[column])).join(' | ')} |\n`;
  return { head: row(names) + row(names.map(() => '---')), row };
}

function fieldVals(heading: EncoderOptions): Encoder {
  const legal = (name: string): string =>
    name
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .replace(/[^\w-]+/g, '_')
      .replace(/^_+$/, '')
      .replace(/^(?=[^A-Za-z])/, 'F');
  const nameOf = uniqueNames(heading.names.map(legal));
  const names = heading.names.map((_, column) => nameOf(column));
  const row = (cells: Cell[], index: number): string => {
    const fields = names.flatMap((name, column) =>
      [cells[column] ?? []].flat().map((value) => {
        const cause = whyUnwritable(String(value), names);
        if (cause) throw new TieError(`Cannot write "${name}" of row ${index + 1} as FieldVals: ${cause}.`);
        return fieldText(name, String(value), '\n');
      }),
    );
    return `${fields.join('')}=\n`;
  };
  return { head: `${names.map((name) => `${name}:\n`).join('')}=\n`, row };
}

/** A `fixed` format has no place for a cell past its last name. */
export const FORMATS = {
  csv: { fixed: false, encoder: (heading: EncoderOptions) => delimited(',', heading) },
  tsv: { fixed: false, encoder: (heading: EncoderOptions) => delimited('\t', heading) },
  json: { fixed: false, encoder: json },
  jsonl: { fixed: false, encoder: jsonLines },
  markdown: { fixed: true, encoder: markdown },
  fieldvals: { fixed: true, encoder: fieldVals },
};

export type Format = keyof typeof FORMATS;
