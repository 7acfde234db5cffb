import { messageOf } from '../../base/errors';
import { suggestion } from '../../base/suggest';
import type { Work } from '../../base/work';
import type { ColumnKind, ColumnKinds } from '../column-kind';
import { findColumn } from '../columns';
import { compileSearch, screenFor } from '../search';
import type { Cell, RowTest, Table } from '../table';
import { parsePeriod } from '../values/dates';
import { parseNumber } from '../values/numbers';
import { type Operator, type Query, queryError, type Term } from './parse';

export type TextTest = (text: string) => boolean;

/** Each of several values is tested alone, and an absent one counts as empty. */
export function anyValue(cell: Cell, test: TextTest): boolean {
  if (typeof cell === 'string') return test(cell);
  if (Array.isArray(cell)) return cell.length ? cell.some(test) : test('');
  return test(cell === null ? '' : String(cell));
}

/** The test for "holds this text" or "matches this pattern", ignoring case. */
export function holds({ value, regex, position }: Term): TextTest {
  try {
    const finder = compileSearch({ text: value, regex });
    return (text) => finder.test(text);
  } catch (error) {
    throw queryError(messageOf(error).replace(/\.$/, ''), position);
  }
}

/** The column that a term names; -1 if it names none. */
function columnOf(table: Table, { name, position }: Term): number {
  if (name === undefined) return -1;
  const column = findColumn(table.columns, name);
  if (column >= 0) return column;
  const hint = suggestion(name, table.columns) || ' To find this as text, put it in quotes.';
  throw queryError(`There is no column "${name}"`, position, hint);
}

/** Throws for the first mistake that can be found without reading a row. */
export function checkQuery(query: Query, table: Table): void {
  if (query.kind === 'not') return checkQuery(query.part, table);
  if (query.kind !== 'term') return query.parts.forEach((part) => checkQuery(part, table));
  holds(query);
  if (!table.matcher?.(query)) columnOf(table, query);
}

export function* compileQuery(query: Query, kinds: ColumnKinds): Work<RowTest> {
  if (query.kind === 'term') return kinds.table.matcher?.(query) ?? (yield* compileTerm(query, kinds));
  if (query.kind === 'not') {
    const test = yield* compileQuery(query.part, kinds);
    return (row) => !test(row);
  }
  // A bare word may have to search a whole message, so the named terms get to decide first.
  const bare = (part: Query): number => Number(part.kind === 'term' && (part.name ?? 'body') === 'body');
  const tests: RowTest[] = [];
  for (const part of query.parts.toSorted((a, b) => bare(a) - bare(b)))
    tests.push(yield* compileQuery(part, kinds));
  return query.kind === 'and' ? allOf(tests) : (row) => tests.some((test) => test(row));
}

export function allOf(tests: RowTest[]): RowTest {
  return tests.length === 1 ? tests[0] : (row) => tests.every((test) => test(row));
}

function* compileTerm(term: Term, kinds: ColumnKinds): Work<RowTest> {
  const column = columnOf(kinds.table, term);
  const { operator } = term;
  if (column < 0) {
    const test = holds(term);
    const mayMatch = screenFor({ text: term.value, regex: term.regex });
    return (row) => mayMatch(row) && row.cells().some((cell) => anyValue(cell, test));
  }
  if (operator === ':' && term.value !== '') {
    const test = holds(term);
    return (row) => anyValue(row.cell(column), test);
  }
  const kind = /\d/.test(term.value) ? yield* kinds.of(column) : undefined;
  const test =
    operator === ':' || operator === '=' || operator === '!='
      ? equals(term.value, kind)
      : compares(term, operator, kind);
  return operator === '!='
    ? (row) => !anyValue(row.cell(column), test)
    : (row) => anyValue(row.cell(column), test);
}

/** Digits that are a code rather than an amount: with a leading zero, or more of them than a double holds. */
const CODE = /^0\d|\d{16}/;

function equals(value: string, kind?: ColumnKind): TextTest {
  const lower = value.toLowerCase();
  // Most cells differ in their first letter, and need not be put in lower case to show it.
  const initial =
    lower.charCodeAt(0) < 128 && value.charCodeAt(0) < 128 ? lower.charCodeAt(0) | 32 : undefined;
  const same: TextTest = (text) =>
    text.length === value.length &&
    (initial === undefined || (text.charCodeAt(0) | 32) === initial) &&
    (text === value || text.toLowerCase() === lower);
  const period = kind?.kind === 'date' && parsePeriod(value, kind.order);
  if (period) return (text) => same(text) || within(kind.date(text), period);
  const number = parseNumber(value);
  if (kind?.kind !== 'number' || CODE.test(value)) return same;
  return (text) => same(text) || (kind.number(text) === number && !CODE.test(text));
}

function within(time: number, { start, end }: { start: number; end: number }): boolean {
  return time >= start && time < end;
}

type Order = Exclude<Operator, ':' | '=' | '!='>;

export const COMPARISONS: Record<Order, <T>(a: T, b: T) => boolean> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

function compares({ value, position }: Term, operator: Order, kind?: ColumnKind): TextTest {
  const compare = COMPARISONS[operator];
  const number = parseNumber(value);
  const period = kind && (kind.kind === 'date' || Number.isNaN(number)) && parsePeriod(value, kind.order);
  if (period) {
    // "After March" starts when March ends, and "up to March" includes it.
    const edge = operator === '<' || operator === '>=' ? period.start : period.end - 1;
    return (text) => compare(kind.date(text), edge);
  }
  if (kind?.kind === 'date' || (kind?.kind === 'number' && Number.isNaN(number))) {
    throw queryError(`"${value}" is not a ${kind.kind}, which is what the column holds`, position);
  }
  if (kind && !Number.isNaN(number)) return (text) => compare(kind.number(text), number);
  const lower = value.toLowerCase();
  return (text) => text !== '' && compare(text.toLowerCase(), lower);
}
