import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import type { TestServer } from './server';

/** A naive table. A row or a cell keeps the text that it was written with, `raw`, until an edit touches it. */
export interface ModelRow {
  cells: { value: unknown; raw?: string }[];
  raw?: string;
}

const OPERATIONS = [
  'store',
  'store',
  'splice',
  'delete',
  'fill',
  'duplicate',
  'move',
  'insertColumn',
  'removeColumn',
  'moveColumn',
  'undo',
  'undo',
  'redo',
  'save',
  'save',
];

export const stepsOf = (value: fc.Arbitrary<unknown>) =>
  fc.array(
    fc.tuple(
      fc.constantFrom(...OPERATIONS),
      fc.nat(50),
      fc.nat(50),
      fc.nat(50),
      fc.array(value, { minLength: 2, maxLength: 2 }),
    ),
    { maxLength: 25, size: 'max' },
  );

/** Makes a step on the model, and gives the same as an edit. `rows[0]` is the header. */
function applied(rows: ModelRow[], [op, a, b, c, values], blank, name) {
  const [size, width] = [rows.length - 1, rows[0].cells.length];
  const [row, column] = [a % size, b % width];
  const count = 1 + (c % (size - row));
  const cellsOf = (target: ModelRow, least: number) => {
    while (target.cells.length < least) target.cells.push({ value: blank });
    target.raw = undefined;
    return target.cells;
  };
  if (op === 'splice' || size === 0) {
    const at = a % (size + 1);
    const [remove, added] = [b % (size - at + 1), Array(c % 3).fill(values.slice(0, width))];
    rows.splice(at + 1, remove, ...added.map((cells) => ({ cells: cells.map((value) => ({ value })) })));
    return { op: 'splice', row: at, remove, rows: added };
  }
  if (op === 'store' || op === 'fill') {
    for (const target of rows.slice(row + 1, row + 1 + (op === 'fill' ? count : 1)))
      cellsOf(target, column)[column] = { value: values[0] };
    return op === 'store'
      ? { op, row, column, value: values[0] }
      : { op, row, count, columns: [column], values: [values[0]] };
  }
  if (op === 'duplicate') {
    rows.splice(row + 1 + count, 0, ...structuredClone(rows.slice(row + 1, row + 1 + count)));
    return { op, row, count };
  }
  if (op === 'move') {
    const to = b % (size - count + 1);
    rows.splice(to + 1, 0, ...rows.splice(row + 1, count));
    return { op, row, count, to };
  }
  if (op === 'insertColumn') {
    rows.forEach((one, at) => cellsOf(one, column).splice(column, 0, { value: at ? blank : name }));
    return { op, column, name };
  }
  if (op === 'moveColumn') {
    for (const one of rows) cellsOf(one, width).splice(c % width, 0, ...one.cells.splice(column, 1));
    return { op, column, to: c % width };
  }
  if (op === 'removeColumn' && width > 2) {
    for (const one of rows) cellsOf(one, 0).splice(column, 1);
    return { op, column };
  }
  rows.splice(row + 1, 1);
  return { op: 'delete', row };
}

interface Trial {
  path: string;
  options: Record<string, unknown>;
  first: ModelRow[];
  steps: unknown[][];
  /** What a missing cell counts as. */
  blank: unknown;
  /** A reader that shares no code with the product's. */
  parse(bytes: Buffer): ModelRow[];
}

/** Runs the steps on a file and on the model, comparing the rows after each, and the bytes after each save. */
export async function checkAgainstModel(
  server: TestServer,
  { path, options, first, steps, blank, parse }: Trial,
) {
  const trimmed = (cells) => cells.slice(0, cells.findLastIndex((cell) => cell !== blank) + 1);
  const valuesOf = (rows: ModelRow[]) => rows.map(({ cells }) => trimmed(cells.map(({ value }) => value)));
  const original = readFileSync(path);
  let info = await server.open(path, { options });
  const { id } = info;
  const states = [first];
  let at = 0;
  for (const [number, step] of [...steps, ['save']].entries()) {
    const [op] = step;
    if (op === 'undo' || op === 'redo') {
      info = await server.request(`ties/${op}`, { id });
      at = Math.max(0, Math.min(states.length - 1, at + (op === 'undo' ? -1 : 1)));
    } else if (op === 'save') {
      info = await server.save(info);
      const written = parse(readFileSync(path));
      assert.deepEqual(valuesOf(written), valuesOf(states[at]));
      states[at].forEach(({ raw, cells }, row) => {
        if (raw !== undefined) assert.equal(written[row].raw, raw);
        cells.forEach((cell, column) => cell.raw && assert.equal(written[row].cells[column].raw, cell.raw));
      });
    } else {
      const next = structuredClone(states[at]);
      const before = info.step?.id;
      info = await server.edit(info, applied(next, step, blank, `new${number}`));
      // An edit that changes nothing may be no step.
      if (info.step?.id !== before) states.splice(++at, Infinity, next);
      else assert.deepEqual(valuesOf(next), valuesOf(states[at]));
    }
    assert.deepEqual([info.columns, ...(await server.rows(info))].map(trimmed), valuesOf(states[at]));
  }
  while (info.step) info = await server.request('ties/undo', { id });
  await server.save(info);
  await server.request('ties/close', { id });
  return { original, undone: readFileSync(path) };
}
