import type { Lexer, Syntax } from './lexer';

/** A field as it is written, and what it stands for; both in units. */
export interface Field {
  raw: string;
  content: string;
  /** The blanks before and after its quotes; undefined if it has no quotes. */
  padding?: [string, string];
  stray?: boolean;
}

/** The fields of one record, which may end with its line break. */
export function splitFields(lexer: Lexer, text: string): Field[] {
  const limit = text.length - lexer.endingBefore(text).length;
  const fields: Field[] = [];
  for (let start = 0; ;) {
    const end = lexer.field(text, start, limit);
    const { open, close, stray } = lexer;
    const padding: Field['padding'] =
      open < 0 ? undefined : [text.slice(start, open), text.slice(close + 1, end)];
    fields.push({ raw: text.slice(start, end), content: lexer.content(text, start, end), padding, stray });
    if (end >= limit) return fields;
    start = end + (lexer.isSeparator(text, end) ? lexer.syntax.separator.length : 1);
  }
}

/** Where one field of a record lies. It gives undefined unless the record has that field, and is plainly written. */
export function findField(
  lexer: Lexer,
  text: string,
  column: number,
): (Omit<Field, 'raw'> & { start: number; end: number }) | undefined {
  if (lexer.syntax.aligned) return undefined;
  const limit = text.length - lexer.endingBefore(text).length;
  let found: ReturnType<typeof findField>;
  for (let at = 0, start = 0; ; at++) {
    const end = lexer.field(text, start, limit);
    const { open, close } = lexer;
    if (lexer.stray) return undefined;
    if (at === column) {
      const padding: Field['padding'] =
        open < 0 ? undefined : [text.slice(start, open), text.slice(close + 1, end)];
      found = { start, end, content: lexer.content(text, start, end), padding };
    }
    // A stray quote further on could pair up with a new one, so the search goes on while there are quotes.
    if (end >= limit || (found && !text.includes(lexer.syntax.quote, end))) return found;
    if (!lexer.isSeparator(text, end)) return undefined;
    start = end + lexer.syntax.separator.length;
  }
}

/** Where quotes inside a cell are text, only one that could open a quoted cell is a danger. */
const OPENS_QUOTES = /^ *"(?:[^"]|"")*(?:" *)?$/;

export function needsQuotes({ separator, quote, loose, aligned }: Syntax, content: string): boolean {
  // The end of a cell may also be the start of a separator of several characters.
  const splits =
    separator.length === 1
      ? content.includes(separator)
      : (content + separator).indexOf(separator) < content.length;
  if (splits || /[\r\n]/.test(content) || (aligned && content === '')) return true;
  return loose ? OPENS_QUOTES.test(content) : quote !== '' && content.includes(quote);
}

/** A field for `content`: quoted if it needs that, or if it comes with `padding`. */
export function makeField(syntax: Syntax, content: string, padding?: Field['padding']): Field {
  const { quote, escape } = syntax;
  if (!quote || !(padding ?? needsQuotes(syntax, content))) return { raw: content, content };
  const [before, after] = padding ?? ['', ''];
  const inner = (escape === quote ? content : content.replaceAll(escape, escape + escape)).replaceAll(
    quote,
    escape + quote,
  );
  return { raw: before + quote + inner + quote + after, content, padding: [before, after] };
}

/** A record without its line break. A stray quote is left as it is, unless it would now pair up with a new one. */
export function joinFields(lexer: Lexer, fields: readonly Field[]): string {
  const join = (list: readonly Field[]): string => list.map(({ raw }) => raw).join(lexer.syntax.separator);
  const text = join(fields);
  if (!fields.some(({ stray }) => stray)) return text;
  const again = splitFields(lexer, text);
  const holds =
    again.length === fields.length && again.every(({ content }, at) => content === fields[at].content);
  if (holds && !/[\r\n]/.test(text)) return text;
  return join(
    fields.map((field) => (field.stray ? makeField(lexer.syntax, field.content, field.padding) : field)),
  );
}
