/** Reads the cells of one sheet. */
import type { Cell } from '../../core/row';
import type { Archive } from './archive';
import { FormatUnits } from './format-units';
import { isoDateCell, numberCells } from './number-cells';
import { readFormats, readStrings, type Workbook } from './workbook';
import { type Attributes, isTrue, unescaped } from './xml';

/** A sheet is held in memory. */
const MAX_CELLS = 5_000_000;
/** The shortest way to write a cell with a value is `<c><v>1</v></c>`. */
const MIN_CELL_BYTES = 15;
/** Excel's sheets end here. Other programs write more rows, and are held only to the limit of cells. */
const MAX_COLUMNS = 16_384;
/** Where a cell that has a value ends. */
const VALUE_END = /[^>]<\/(?:\w+:)?v>\s*<\/|<\/(?:\w+:)?is>/g;

/** Rows and columns count from 0, and the last ones belong to it. */
export interface Area {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

export interface Grid {
  /** Each ends with its last value. */
  rows: Cell[][];
  merged: Area[];
  hiddenRows: number[];
  hiddenColumns: number[];
  /** The formulas that were saved without their values. */
  uncalculated: number;
  units: FormatUnits;
}

export function checkCells(cells: number): void {
  if (cells > MAX_CELLS)
    throw new Error(
      `the sheet has more than ${MAX_CELLS / 1e6} million cells, the most that Ties reads. Save it as CSV`,
    );
}

/** About how many values a sheet has, up to just over `most`. It parses nothing, so it is many times quicker than reading. */
export async function countValues(archive: Archive, part: string, most: number): Promise<number> {
  let count = 0;
  for await (const text of archive.text(part)) {
    count += text.match(VALUE_END)?.length ?? 0;
    if (count > most) break;
  }
  return count;
}

function columnOf(reference: string): number {
  let column = 0;
  for (const letter of reference.replace(/[^a-z]/gi, '')) column = column * 26 + parseInt(letter, 36) - 9;
  return column - 1;
}

const rowOf = (reference: string): number => Number(reference.replace(/\D/g, '')) - 1;

function areaOf(reference: string): Area {
  const [first, last = first] = reference.split(':');
  return { top: rowOf(first), left: columnOf(first), bottom: rowOf(last), right: columnOf(last) };
}

/** The cell that is being read. */
interface OpenCell {
  attributes: Attributes;
  value: string;
  /** A text that the cell holds itself. Some programs repeat it as its value. */
  inline?: string;
  hasFormula?: boolean;
}

export async function readGrid(archive: Archive, workbook: Workbook, part: string): Promise<Grid> {
  archive.checkSize(part);
  if (archive.sizeOf(part) > MAX_CELLS * MIN_CELL_BYTES)
    checkCells(await countValues(archive, part, MAX_CELLS));
  const strings = await readStrings(archive, workbook);
  const formats = await readFormats(archive, workbook);
  const numberCell = numberCells(formats, workbook.is1904);
  const units = new FormatUnits(formats);
  const grid: Grid = { rows: [], merged: [], hiddenRows: [], hiddenColumns: [], uncalculated: 0, units };
  const { rows } = grid;
  let cell: OpenCell | undefined;
  let [row, column, cells] = [-1, -1, 0];
  let isPhonetic = false;

  const valueOf = ({ attributes: { t: type = 'n', s: style }, value, inline }: OpenCell): Cell => {
    if (inline !== undefined && (type === 'inlineStr' || value === '')) return unescaped(inline);
    if (type === 'str' || type === 'inlineStr') return unescaped(value);
    const text = value.trim();
    if (text === '') return '';
    if (type === 'n') return numberCell(text, Number(style ?? 0));
    if (type === 'b') return isTrue(text);
    if (type !== 's') return type === 'd' ? isoDateCell(text) : text;
    if (strings[Number(text)] === undefined)
      throw new Error('it is damaged: a cell refers to a text that is missing');
    return strings[Number(text)];
  };
  const store = (value: Cell): void => {
    if (!(row >= 0 && column >= 0 && column < MAX_COLUMNS))
      throw new Error('it is damaged: a cell lies outside the sheet');
    cells += Math.max(0, row - rows.length) + Math.max(1, column + 1 - (rows[row]?.length ?? 0));
    checkCells(cells);
    while (rows.length <= row) rows.push([]);
    while (rows[row].length < column) rows[row].push(null);
    rows[row][column] = value;
  };
  const open = (name: string, attributes: Attributes): void => {
    const { r: place } = attributes;
    if (name === 'c') {
      column = place ? columnOf(place) : column + 1;
      cell = { attributes, value: '' };
    } else if (name === 'row') {
      [row, column] = [place ? Number(place) - 1 : row + 1, -1];
      if (attributes.hidden && isTrue(attributes.hidden)) grid.hiddenRows.push(row);
    } else if (name === 'rPh') {
      isPhonetic = true;
    } else if (name === 'mergeCell') {
      grid.merged.push(areaOf(attributes.ref ?? ''));
    } else if (name === 'col' && isTrue(attributes.hidden)) {
      const end = Math.min(Number(attributes.max), MAX_COLUMNS);
      for (let hidden = Math.max(0, Number(attributes.min) - 1); hidden < end; hidden++)
        grid.hiddenColumns.push(hidden);
      checkCells(grid.hiddenColumns.length);
    }
  };
  const close = (name: string, text: string): void => {
    if (!cell) return;
    if (name === 'v') cell.value = text;
    else if (name === 't' && !isPhonetic) cell.inline = (cell.inline ?? '') + text;
    else if (name === 'rPh') isPhonetic = false;
    else if (name === 'f') cell.hasFormula = true;
    if (name !== 'c') return;
    const value = valueOf(cell);
    const isNumber = (cell.attributes.t ?? 'n') === 'n';
    if (value !== '') store(value);
    else if (cell.hasFormula && isNumber) grid.uncalculated++;
    if (isNumber) units.add(row, column, Number(cell.attributes.s ?? 0), value);
    cell = undefined;
  };
  await archive.walk(part, { open, close });
  return grid;
}
