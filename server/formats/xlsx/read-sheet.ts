/** Reads one sheet of a workbook. It runs on a worker. */
import fs from 'node:fs';
import { posix } from 'node:path';
import { unzipSync } from 'fflate';
import { Parser } from 'htmlparser2';
import { TieError } from '../../base/errors';
import type { Cell } from '../../core/row';

/** A sheet is held in memory. */
const MAX_BYTES = 256 << 20;
const MAX_CELLS = 5_000_000;
const MAX_ROWS = 1_048_576;
const DAY_MS = 86_400_000;

export interface Sheet {
  sheets: string[];
  sheet: string;
  rows: Cell[][];
  /** The formulas that were saved without their values. */
  uncalculated: number;
}

type Attributes = Record<string, string | undefined>;

/** Calls `close` at the end of each element, with the text since the last tag. Names lose their prefixes. */
function walk(
  xml: string,
  open: (name: string, attributes: Attributes) => void,
  close?: (name: string, text: string) => void,
): void {
  const bare = (name: string): string => name.slice(name.indexOf(':') + 1);
  let text = '';
  const handlers = {
    onopentag(name: string, attributes: Attributes): void {
      text = '';
      open(bare(name), attributes);
    },
    ontext(piece: string): void {
      text += piece;
    },
    onclosetag: (name: string) => close?.(bare(name), text),
  };
  new Parser(handlers, { xmlMode: true }).end(xml);
}

/** `_x000D_` stands for a character that XML cannot hold. */
function unescaped(text: string): string {
  return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

function sharedStrings(xml: string): string[] {
  const strings: string[] = [];
  let isPhonetic = false;
  const open = (name: string): void => {
    if (name === 'si') strings.push('');
    isPhonetic ||= name === 'rPh';
  };
  walk(xml, open, (name, text) => {
    if (name === 't' && !isPhonetic) strings[strings.length - 1] += unescaped(text);
    isPhonetic &&= name !== 'rPh';
  });
  return strings;
}

/** The number format of each style, without its literal text. Only dates, times and padded codes matter. */
function numberFormats(xml: string): string[] {
  const own = new Map<number, string>();
  const formats: string[] = [];
  const builtIn = (id: number): string => {
    if (id === 46) return '[h]:mm:ss';
    if ((id >= 18 && id <= 21) || id === 45 || id === 47) return 'h:mm';
    return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? 'y' : '';
  };
  let isInCells = false;
  const open = (name: string, { numFmtId, formatCode = '' }: Attributes): void => {
    isInCells ||= name === 'cellXfs';
    if (name === 'numFmt')
      own.set(Number(numFmtId), formatCode.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general/gi, ''));
    if (name === 'xf' && isInCells) formats.push(own.get(Number(numFmtId)) ?? builtIn(Number(numFmtId)));
  };
  walk(xml, open, (name) => {
    isInCells &&= name !== 'cellXfs';
  });
  return formats;
}

function numberCell(text: string, format: string, epoch: number): Cell {
  const number = Number(text);
  if (/^-?\d{16,}$/.test(text) || !Number.isFinite(number)) return text;
  if (/^00+$/.test(format) && Number.isInteger(number) && number >= 0)
    return String(number).padStart(format.length, '0');
  // Excel shows 15 digits, and stores the noise of a double after them.
  if (!/[ymdhs]/i.test(format) || number < 0 || number > 2_958_465) return Number(number.toPrecision(15));
  const time = Math.round(number * DAY_MS);
  const clock = new Date(time).toISOString().slice(11, 23).replace('.000', '');
  if (/[hs]/i.test(format) && !/[yd]/i.test(format) && (number < 1 || format.includes('[')))
    return String(Math.floor(time / 3_600_000)).padStart(2, '0') + clock.slice(2);
  // Excel counts a 29 February 1900 that never was.
  const day = new Date(epoch + time + (epoch < Date.UTC(1900, 0) && number < 60 ? DAY_MS : 0))
    .toISOString()
    .slice(0, 10);
  return time % DAY_MS === 0 ? day : `${day} ${clock}`;
}

function columnOf(reference: string): number {
  return (
    [...reference.replace(/\d+/, '')].reduce((column, letter) => column * 26 + parseInt(letter, 36) - 9, 0) -
    1
  );
}

function readRows(
  xml: string,
  strings: string[],
  numberOf: (text: string, style: number) => Cell,
): Pick<Sheet, 'rows' | 'uncalculated'> {
  const rows: Cell[][] = [];
  let cell = { attributes: {} as Attributes, text: '', hasFormula: false };
  let [row, column, cells, uncalculated] = [-1, -1, 0, 0];
  const valueOf = ({ t: type, s: style }: Attributes, text: string): Cell => {
    if (type === 's') return strings[Number(text)] ?? null;
    if (type === 'b') return text === '1';
    return type && type !== 'n' ? unescaped(text) : numberOf(text, Number(style ?? 0));
  };
  const open = (name: string, attributes: Attributes): void => {
    if (name === 'row') [row, column] = [attributes.r ? Number(attributes.r) - 1 : row + 1, -1];
    if (name !== 'c') return;
    column = attributes.r ? columnOf(attributes.r) : column + 1;
    cell = { attributes, text: '', hasFormula: false };
  };
  walk(xml, open, (name, text) => {
    if (name === 'v' || name === 't') cell.text += text;
    cell.hasFormula ||= name === 'f';
    if (name !== 'c') return;
    if (cell.text === '' && cell.hasFormula && cell.attributes.t !== 'str') uncalculated++;
    if (cell.text === '') return;
    if (!(row >= 0 && row < MAX_ROWS && column >= 0)) throw new Error('a cell lies outside the sheet');
    while (rows.length <= row) rows.push([]);
    cells += Math.max(1, column + 1 - rows[row].length);
    if (cells > MAX_CELLS)
      throw new Error(`the sheet has more than ${MAX_CELLS / 1e6} million cells, the most that Ties reads`);
    while (rows[row].length < column) rows[row].push(null);
    rows[row][column] = valueOf(cell.attributes, cell.text);
  });
  return { rows, uncalculated };
}

function partsOf(path: string): (name: string) => string {
  const tooLarge = `is larger than ${MAX_BYTES >> 20} MB, the most that Ties reads of a workbook`;
  if (fs.statSync(path).size > MAX_BYTES) throw new Error(`it ${tooLarge}`);
  const zip = fs.readFileSync(path);
  if (zip.toString('hex', 0, 4) === 'd0cf11e0')
    throw new Error('it has a password, or is an old .xls workbook');
  return (wanted) => {
    let size = 0;
    let found: Uint8Array | undefined;
    const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
      if (name.toLowerCase() !== wanted.toLowerCase()) return false;
      size = originalSize;
      return size <= MAX_BYTES;
    };
    try {
      [found] = Object.values(unzipSync(zip, { filter }));
    } catch {
      throw new Error('it is damaged, or no .xlsx workbook');
    }
    if (size > MAX_BYTES) throw new Error(`unpacked, its part ${wanted} ${tooLarge}`);
    return new TextDecoder().decode(found);
  };
}

/** `sheet` is a name, or a number from 0. By default it is the first that is not hidden. */
export function readSheet({ path, sheet: wanted }: { path: string; sheet?: string | number }): Sheet {
  const part = partsOf(path);
  const targets = new Map<string, string>();
  walk(part('xl/_rels/workbook.xml.rels'), (_, { Id = '', Type = '', Target = '' }) => {
    for (const key of [Id, posix.basename(Type)]) targets.set(key, posix.resolve('/xl', Target).slice(1));
  });
  const all: { name: string; id: string; isHidden: boolean }[] = [];
  let epoch = Date.UTC(1899, 11, 30);
  walk(part('xl/workbook.xml'), (tag, attributes) => {
    const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '';
    if (tag === 'sheet')
      all.push({ name: attributes.name ?? '', id, isHidden: /hidden/i.test(attributes.state ?? '') });
    if (tag === 'workbookPr' && /^(1|true)$/.test(attributes.date1904 ?? '')) epoch = Date.UTC(1904, 0, 1);
  });
  if (all.length === 0) throw new Error('it is damaged, or no .xlsx workbook');
  const sheets = all.map(({ name }) => name);
  const usual = all.find(({ isHidden }) => !isHidden) ?? all[0];
  const chosen = wanted === undefined ? usual : all.find(({ name }, at) => name === wanted || at === wanted);
  if (!chosen) throw new TieError(`${path} has no sheet "${wanted}". It has ${sheets.join(', ')}.`);
  const xml = part(targets.get(chosen.id) ?? '');
  if (!/<\/[\w:]*(work|chart)sheet>\s*$/.test(xml.slice(-100)))
    throw new Error(`its sheet "${chosen.name}" is damaged`);
  const formats = numberFormats(part(targets.get('styles') ?? ''));
  const strings = sharedStrings(part(targets.get('sharedStrings') ?? ''));
  return {
    sheets,
    sheet: chosen.name,
    ...readRows(xml, strings, (text, style) => numberCell(text, formats[style] ?? '', epoch)),
  };
}
