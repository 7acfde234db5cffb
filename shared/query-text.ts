/** How a query writes names and values. The server's parser and the filter box both go by this. */

/** Inside quotes, a backslash escapes a quote or a backslash. */
export const QUOTED = /"(?:[^"\\]|\\[^])*"/y;
export const PATTERN = /\/(?:[^/\\]|\\[^])+\/(?![^\s)])/y;

/** Any text as one value or column name of a query. */
export function inQuotes(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}

/** A column's name as a query writes it. */
export function columnInQuery(name: string): string {
  return /^[\p{L}_][\p{L}\w]*$/u.test(name) ? name : inQuotes(name);
}

/** Text to put in the place of a query's end, from `from` on. */
export interface Completion {
  from: number;
  text: string;
}

/** Blanks inside quotes and patterns part no words, and a quote that is still open reaches to the end. */
const WORDS = new RegExp(`(?:${QUOTED.source}|"[^]*|${PATTERN.source}|[^\\s(])+`, 'g');

/** The names of columns that the last word of `typed` could be the start of. */
export function completions(typed: string, names: readonly string[]): Completion[] {
  const last = typed.match(WORDS)?.at(-1) ?? '';
  const [, word] = /^-?("?[^":=<>!]+)$/.exec(last) ?? [];
  if (!word || !typed.endsWith(word)) return [];
  const start = word.replace('"', '').toLowerCase();
  return [...new Set(names)]
    .filter((name) => name.toLowerCase().startsWith(start))
    .map((name) => ({ from: typed.length - word.length, text: `${columnInQuery(name)}:` }));
}
