import type { ColumnReading, Copied } from '../../../../shared/grid-requests';
import type { Cell, Edit } from '../../../../shared/table';

/** Reads what Excel and Google Sheets copy. They quote only cells with a tab or a line break, or at times a quote. */
export function parseClipboard(text: string): Cell[][] {
  const rows: Cell[][] = [[]];
  const end = /\t|\r\n|\r|\n|$/g;
  const endAfter = (from: number): RegExpExecArray => {
    end.lastIndex = from;
    return end.exec(text)!;
  };
  for (let at = 0; ;) {
    let stop = endAfter(at);
    let cell = text.slice(at, stop.index);
    if (text[at] === '"') {
      let close = text.indexOf('"', at + 1);
      while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
      const inner = text.slice(at + 1, close);
      if (close >= 0 && endAfter(close).index === close + 1 && /["\t\r\n]/.test(inner)) {
        cell = inner.replaceAll('""', '"');
        stop = endAfter(close);
      }
    }
    rows[rows.length - 1].push(cell || null);
    at = stop.index + stop[0].length;
    if (stop[0] === '\t') continue;
    if (at >= text.length) return rows;
    rows.push([]);
  }
}

export interface PasteTarget {
  row: number;
  /** The size of the selection, which the clip fills if it goes into it evenly. */
  height: number;
  width: number;
  /** The tie's columns from the first selected one on. */
  columns: number[];
  size: number;
  names: string[];
  /** With the cells that some rows have past the last name. */
  tableWidth: number;
}

export interface PastePlan {
  edits: Edit[];
  height: number;
  width: number;
}

/** A clip of several rows is repeated one edit a row, so not down millions of them. */
const MAX_REPEATED_ROWS = 100_000;

function newColumns(names: string[], count: number): Edit[] {
  return Array.from({ length: count }, (_, at) => {
    const column = names.length + at;
    let name = `Column${column + 1}`;
    while (names.includes(name)) name += '_';
    return { op: 'insertColumn', column, name };
  });
}

/** The edits that put `clip` at the target, adding the rows and columns that it needs. */
export function planPaste(clip: Cell[][], target: PasteTarget, readings?: Copied['readings']): PastePlan {
  const { row, size, names, tableWidth } = target;
  const clipWidth = clip.reduce((widest, { length }) => Math.max(widest, length), 0);
  if (tableWidth === 0) {
    // The first row of what is pasted into an empty file is its header.
    const [first, ...rows] = clip;
    const edits = first.map((name, column): Edit => ({
      op: 'insertColumn',
      column,
      name: String(name ?? ''),
    }));
    return {
      edits: [...edits, { op: 'splice', row: 0, remove: 0, rows }],
      height: rows.length,
      width: clipWidth,
    };
  }
  const repeats =
    target.height % clip.length === 0 && (clip.length === 1 || target.height <= MAX_REPEATED_ROWS);
  const height = repeats ? target.height : clip.length;
  const width = target.width % clipWidth === 0 ? target.width : clipWidth;
  const columns = Array.from(
    { length: width },
    (_, at) => target.columns[at] ?? tableWidth + at - target.columns.length,
  );
  const valuesAt = (offset: number): Cell[] =>
    columns.map((_, at) => clip[offset % clip.length][at % clipWidth] ?? null);
  const readingsAt = (offset: number): { readings: (ColumnReading | null)[] } | undefined =>
    readings && {
      readings: columns.map((_, at) => readings[offset % clip.length]?.[at % clipWidth] ?? null),
    };

  // Where rows already reach past the last name, a new column would push those cells along.
  const edits = newColumns(names, tableWidth > names.length ? 0 : Math.max(0, width - target.columns.length));
  const existing = Math.min(height, size - row);
  const run = clip.length === 1 ? existing : 1;
  for (let offset = 0; offset < existing; offset += run)
    edits.push({
      op: 'fill',
      row: row + offset,
      count: run,
      columns,
      values: valuesAt(offset),
      ...readingsAt(offset),
    });
  const rows = Array.from({ length: height - existing }, (_, offset) => {
    const cells = Array<Cell>(Math.max(names.length, columns[width - 1] + 1)).fill(null);
    for (const [at, value] of valuesAt(existing + offset).entries()) cells[columns[at]] = value;
    return cells;
  });
  if (rows.length) edits.push({ op: 'splice', row: size, remove: 0, rows });
  return { edits, height, width };
}
