import { RE2JS } from 're2js';
import { parseQuery, type Query, type Term } from '../../../core/query/parse';

type Range = [start: number, end: number];

/** More marks than this in one text help nobody. */
const MAX_HITS = 500;

/** The terms that ask for text which a reader can see. */
function soughtIn(query: Query): Term[] {
  if (query.kind === 'not') return [];
  if (query.kind !== 'term') return query.parts.flatMap(soughtIn);
  return query.value !== '' && /^(body|subject|from|to|cc|filename|header)$/i.test(query.name ?? 'body')
    ? [query]
    : [];
}

function finderOf({ value, regex }: Term): (text: string) => Range[] {
  const literal = new RegExp(value.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'gi');
  const pattern = regex ? RE2JS.compile(RE2JS.translateRegExp(value), RE2JS.CASE_INSENSITIVE) : undefined;
  return (text) => {
    const ranges: Range[] = [];
    const matcher = pattern?.matcher(text);
    literal.lastIndex = 0;
    for (let found; ranges.length < MAX_HITS && (matcher ? matcher.find() : (found = literal.exec(text)));)
      ranges.push(matcher ? [matcher.start(), matcher.end()] : [found?.index ?? 0, literal.lastIndex]);
    return ranges.filter(([start, end]) => end > start);
  };
}

/** Where each text holds what the query looks for. */
export function hitsIn(query: string, texts: readonly string[]): Range[][] {
  const finders = soughtIn(parseQuery(query)).map(finderOf);
  return texts.map((text) => finders.flatMap((find) => find(text)).sort(([a], [b]) => a - b));
}
