import { inQuotes } from '../../../../shared/query-text';

/** Reads and writes the part of a query that the value picker owns, leaving the rest as it was typed. */

export interface Picked {
  values: string[];
  /** The rows with these values are left out, not kept. */
  exclude: boolean;
}

const TOKEN = /"(?:[^"\\]|\\[^])*"|(?<![^\s:(-])\/(?:[^/\\]|\\[^])+\/(?![^\s)])|\s+|[^]/g;
const VALUE = /^(?:"((?:[^"\\]|\\[^])*)"|([^\s()"]+))$/;

function quote(text: string): string {
  return /^[\p{L}\d_][\p{L}\d_.@+-]*$/u.test(text) ? text : inQuotes(text);
}

/** Splits at the blanks outside quotes, patterns and brackets. */
function wordsOf(query: string): string[] {
  const words = [''];
  let depth = 0;
  for (const [token] of query.matchAll(TOKEN)) {
    depth += Number(token === '(') - Number(token === ')');
    if (depth === 0 && !token.trim()) words.push('');
    else words[words.length - 1] += token;
  }
  return words.filter(Boolean);
}

/** The conditions that must all hold. */
function termsOf(query: string): string[] {
  const words = wordsOf(query);
  return words.some((word) => /^or(\(|$)/i.test(word))
    ? [`(${query.trim()})`]
    : words.filter((word) => word !== 'AND');
}

function pickedBy(term: string, name: string): Picked | undefined {
  const exclude = term.startsWith('-');
  const words = wordsOf(term.slice(Number(exclude)).replace(/^\(([^]*)\)$/, '$1'));
  const start = `${quote(name)}=`;
  const values: string[] = [];
  for (const [at, word] of words.entries()) {
    if (at % 2 && word === 'OR') continue;
    const found = at % 2 === 0 && word.startsWith(start) && VALUE.exec(word.slice(start.length));
    if (!found) return undefined;
    values.push(found[2] ?? found[1].replace(/\\(["\\])/g, '$1'));
  }
  return values.length ? { values, exclude } : undefined;
}

/** The values that a query picks in a column, and the query without that condition. */
export function splitPicked(query: string, name: string): Picked & { rest: string } {
  const terms = termsOf(query);
  const at = terms.findLastIndex((term) => pickedBy(term, name));
  if (at < 0) return { values: [], exclude: false, rest: query };
  return { ...pickedBy(terms[at], name)!, rest: terms.toSpliced(at, 1).join(' ') };
}

export function withPicked(query: string, name: string, { values, exclude }: Picked): string {
  const { rest } = splitPicked(query, name);
  if (!values.length) return rest;
  const either = values.map((value) => `${quote(name)}=${quote(value)}`).join(' OR ');
  return [...termsOf(rest), (exclude ? '-' : '') + (values.length > 1 ? `(${either})` : either)].join(' ');
}

/** Text to put in the place of a query's end, from `from` on. */
export interface Completion {
  from: number;
  text: string;
}

/** The names of columns that the last word of `typed` could be the start of. */
export function completions(typed: string, names: string[]): Completion[] {
  const tokens = [...typed.matchAll(TOKEN)];
  const gap = tokens.findLast(([token]) => token === '(' || !token.trim());
  const [, word] = /^-?("?[^":=<>!]+)$/.exec(typed.slice(gap ? gap.index + gap[0].length : 0)) ?? [];
  if (!word) return [];
  const start = word.replace('"', '').toLowerCase();
  return [...new Set(names)]
    .filter((name) => name.toLowerCase().startsWith(start))
    .map((name) => ({ from: typed.length - word.length, text: `${quote(name)}:` }));
}
