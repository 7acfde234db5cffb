import { RE2JS } from 're2js';
import { messageOf, TieError } from '../base/errors';
import type { RowTest } from './table';

export interface Search {
  text: string;
  matchCase?: boolean;
  wholeCell?: boolean;
  regex?: boolean;
}

export interface Finder {
  test(text: string): boolean;
  /** Replaces every match. After a regular expression, `$1`, `$&` and `$$` work as in JavaScript. */
  replace(text: string, replacement: string): string;
}

/** The quick test of a row before its cells are searched: false only if none of them can match. */
export function screenFor({ text, regex }: Search): RowTest {
  // Every format and encoding writes these characters as themselves.
  const runs = regex ? [] : (text.match(/[\w @-]+/g) ?? []);
  const longest = runs.reduce((best, run) => (run.length > best.length ? run : best), '');
  const clue = new RegExp(longest, 'gi');
  return longest ? (row) => row.mayHold?.(clue) ?? true : () => true;
}

/** Users' regular expressions run on RE2, in linear time, so that none can hang the server. */
export function compileSearch({ text, matchCase, wholeCell, regex }: Search): Finder {
  if (!regex) {
    const literal = text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    const one = new RegExp(wholeCell ? `^${literal}$` : literal, matchCase ? '' : 'i');
    const all = new RegExp(one, `g${one.flags}`);
    return { test: (cell) => one.test(cell), replace: (cell, value) => cell.replace(all, () => value) };
  }
  const pattern = compilePattern(wholeCell ? `^(?:${text})$` : text, matchCase);
  return {
    test: (cell) => pattern.test(cell),
    replace: (cell, value) => pattern.matcher(cell).replaceAll(value),
  };
}

function compilePattern(source: string, matchCase = false): RE2JS {
  try {
    return RE2JS.compile(RE2JS.translateRegExp(source), matchCase ? 0 : RE2JS.CASE_INSENSITIVE);
  } catch (error) {
    const cause = messageOf(error).replace(/^error parsing regexp: /, '');
    throw new TieError(`/${source}/ is not a valid regular expression: ${cause}.`, { cause: error });
  }
}

const finders = new WeakMap<Search, Finder>();

/** For a search that is applied row after row: it is compiled once. */
export function finderFor(search: Search): Finder {
  const finder = finders.get(search) ?? compileSearch(search);
  finders.set(search, finder);
  return finder;
}
