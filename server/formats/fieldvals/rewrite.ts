import type { Search } from '../../../shared/table';
import { finderFor } from '../../core/search';
import type { Encoding } from '../../storage/text/encoding';
import { reencode } from '../../storage/text/reencode';
import { breakBefore } from '../../storage/text/text-scan';
import { fieldText, whyUnwritable, parseRecord, type Value } from './record';

/**
 * A change to a record, with the `names` that were declared when it was made; the header has none.
 * Backups hold these, so their forms only ever grow.
 */
export type FieldValsRewrite = { names?: string[] } & (
  | { op: 'store'; fields: [name: string, values: string[]][] }
  | { op: 'replace'; fields: string[]; search: Search; replacement: string }
  | { op: 'rename'; from: string; to: string }
  /** Declares a name, or moves its declaration, before another or else last. */
  | { op: 'declare'; name: string; before?: string }
);

interface Context {
  encoding: Encoding;
  lineBreak: string;
}

/** The record's units after the change, and the fields that it changed. Other lines keep their bytes. */
export function rewriteRecord(
  given: string,
  rewrite: FieldValsRewrite,
  context: Context,
): { text: string; changed: string[] } {
  const { encoding, lineBreak } = context;
  const { names } = rewrite;
  // An unterminated last line is given a break while it is worked on.
  const open = given !== '' && !breakBefore(given);
  let text = open ? given + lineBreak : given;
  const changed: string[] = [];
  const valuesOf = (name: string): Value[] =>
    parseRecord(text, names).values.filter((value) => value.name === name);
  const splice = (start: number, end: number, units: string): void => {
    text = text.slice(0, start) + units + text.slice(end);
  };
  const placeBefore = (later: readonly string[]): number => {
    const { values, bodyEnd } = parseRecord(text, names);
    return values.find(({ name }) => later.includes(name))?.start ?? bodyEnd;
  };
  const store = (name: string, values: string[], replacing = false): void => {
    const before = text;
    const old = valuesOf(name);
    const written = (value: string): string => fieldText(name, encoding.encode(value) ?? '', lineBreak);
    const place = old.at(-1)?.end ?? placeBefore(names?.slice(names.indexOf(name) + 1) ?? []);
    splice(
      place,
      place,
      values
        .slice(old.length)
        .map((value) => written(value))
        .join(''),
    );
    for (const [at, { start, end, text: units }] of [...old.entries()].reverse()) {
      if (at >= values.length) splice(start, end, '');
      else if (encoding.decode(units) !== values[at]) {
        const next = replacing ? reencode(encoding, units, values[at]) : encoding.encode(values[at]);
        splice(start, end, fieldText(name, next ?? units, breakBefore(text, end)));
      }
    }
    if (text !== before) changed.push(name);
  };

  if (rewrite.op === 'store') for (const [name, values] of rewrite.fields) store(name, values);
  else if (rewrite.op === 'replace') {
    for (const name of rewrite.fields) {
      const values = valuesOf(name).map((value) =>
        finderFor(rewrite.search).replace(encoding.decode(value.text), rewrite.replacement),
      );
      if (!values.some((value) => whyUnwritable(value, names ?? []))) store(name, values, true);
    }
  } else if (rewrite.op === 'rename') {
    for (const { start } of valuesOf(rewrite.from).reverse())
      splice(start, start + rewrite.from.length, rewrite.to);
  } else {
    const [old] = valuesOf(rewrite.name);
    const line = old ? text.slice(old.start, old.end) : fieldText(rewrite.name, '', lineBreak);
    store(rewrite.name, []);
    const place = placeBefore(rewrite.before === undefined ? [] : [rewrite.before]);
    splice(place, place, line);
  }
  const closed = text.slice(0, text.length - breakBefore(text).length);
  return { text: open && !breakBefore(closed) ? closed : text, changed };
}
