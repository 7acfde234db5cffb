import type { Span } from '../../../definitions/document';
import { declaredNames, parseRecord, type ParsedRecord } from '../../../formats/fieldvals/record';

/** A record of a text. The places inside it count from its `offset`. */
export interface TextRecord extends ParsedRecord, Span {
  /** 0 for the header. */
  number: number;
  /** The names that the header declares. */
  names: string[];
}

/** The records that touch `within`. */
export function* recordsIn(
  text: string,
  within: Span = { offset: 0, length: Infinity },
): Generator<TextRecord, void> {
  const terminator = /(?<![^\r\n])=(?:\r\n|\r|\n|$)/g;
  const last = within.offset + within.length;
  let names: string[] | undefined;
  for (
    let offset = text.startsWith('\ufeff') ? 1 : 0, number = 0;
    offset < text.length && offset <= last;
    number++
  ) {
    const end = terminator.test(text) ? terminator.lastIndex : text.length;
    const own = text.slice(offset, end);
    const declared = names;
    names ??= declaredNames(own);
    if (end >= within.offset)
      yield { ...parseRecord(own, declared), offset, length: own.length, number, names };
    offset = end;
  }
}
