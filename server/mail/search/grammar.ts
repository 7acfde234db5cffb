import { TieError } from '../../base/errors';
import { suggestion } from '../../base/suggest';
import { joined, type Query, type Term, termsOf } from '../../core/expression/tree';
import { type Context, Parser, queryError } from '../../core/query/parse';
import { FURTHER_COLUMNS } from '../table/further-cells';
import { COLUMNS_WITH_FOLDER } from '../table/row';
import { withoutAlso } from './also';
import { anyListed, typedList } from './lists';
import { FILE_HINT, OPERATORS } from './matcher';

const KNOWN_NAMES = [...OPERATORS, ...COLUMNS_WITH_FOLDER, ...FURTHER_COLUMNS, 'source', 'leftout', 'also'];
/** A pasted line of a header names its field in any case, and has a blank after the colon. */
const HEADER_NAME = /^(from|to|cc|bcc|subject)$/i;
/** Before a colon and a blank, these are more likely words of a pasted text than names. */
const PLAIN_WORD = /^(also|content|with|domain|recipients|thread|filenames|text)$/;
const DATE_WORD = /^(year|month|day|on|since|until|sent|received)$/i;
const FILE_WORD = /^(type|ext|extension|file|attachment|attached)$/i;
const REPLY_PREFIX = /^(re|fwd?|aw|wg|sv|vs|tr|rif|res|enc|antw|odp)$/i;

const NAME_AHEAD = /[\p{L}_][\p{L}\w-]*(?=:(?!\/\/))/uy;
/** Whatever ends with a colon and a blank, as in "Re[2]: lunch" or "Order 12: sent". */
const LEAD_IN = /[^\s():"/]+:(?=\s|$)/y;
const BRACKETED_ADDRESS = /<[^\s<>@]+@[^\s<>]+>/y;
const NAME_BEFORE_ADDRESS = /(?:"[^"]*"|[^\s():=<>"]+)(?=\s+<[^\s<>@]+@[^\s<>]+>)/y;

const COLUMN_NAMES = [...COLUMNS_WITH_FOLDER, ...FURTHER_COLUMNS, 'label'].join('|');
/** Those of SQL's conditions that prose hardly has. "list is empty" and "text like that" are words to find. */
const NAME_BEFORE_WORDS = new RegExp(
  [
    String.raw`(?:${COLUMN_NAMES})(?=\s+(?:not\s+)?(?:in\s*\(|like\s+(?:'|"[^"]*%|\S*%)))`,
    String.raw`(?:${COLUMN_NAMES})(?=\s+is\s+(?:not\s+)?null(?![^\s)]))`,
    String.raw`(?:date|size|attachments)(?=\s+(?:not\s+)?between\s+['"]?\d.*\sand\s+['"]?\d)`,
  ].join('|'),
  'iy',
);

/** A tag in square brackets, or a word with a colon and a blank, as in "Re: " and "fix(core): ". */
const SUBJECT_START = /^\s*(\[[^\]]*\]|\p{L}[^\s:"]*:\s)/u;
/** Whoever types one of these writes a query, and must hear of its mistakes. */
const QUERY_SIGNS = [
  new RegExp(
    String.raw`\b(${KNOWN_NAMES.filter((name) => !PLAIN_WORD.test(name)).join('|')})\s*[:=<>!]`,
    'i',
  ),
  /\p{L}:[^\s:/]/u,
  /\b(OR|AROUND)\b/,
];

function isPastedSubject(text: string): boolean {
  return SUBJECT_START.test(text) && !QUERY_SIGNS.some((sign) => sign.test(text));
}

/** Adds what people type into Gmail: `from:(a OR b)`, `{a b}`, and a pasted subject or address. */
export class MailParser extends Parser {
  constructor(text: string, context: Context) {
    // Words such as "to" and "date" are common in a subject, so few operators make them names.
    super(text, { ...context, columns: [] });
  }

  override columnAt(at = this.at): string | undefined {
    NAME_BEFORE_WORDS.lastIndex = at;
    return NAME_BEFORE_WORDS.exec(this.text)?.[0];
  }

  /** A subject may hold signs that mean something in a query, such as "-Wall", "a -> b" or "x=5". */
  override whole(): Query {
    if (!isPastedSubject(this.text)) return withoutAlso(super.whole());
    const subject: Term = { ...this.word(this.text.trim(), 0), name: 'subject' };
    const words = this.asWords();
    return words ? joined('or', [words, subject]) : subject;
  }

  /** Undefined unless the text is a sound query of words alone. */
  private asWords(): Query | undefined {
    try {
      const query = super.whole();
      return termsOf(query).every(({ name }) => name === undefined) ? query : undefined;
    } catch (error) {
      if (error instanceof TieError) return undefined;
      throw error;
    }
  }

  protected override term(): Query {
    if (this.sees(/AROUND\s+\d/y))
      throw queryError(
        'Mail cannot be searched with AROUND',
        this.at,
        ' Put a phrase in quotes, or leave it out.',
      );
    return this.alternatives() ?? this.named() ?? this.pasted() ?? super.term();
  }

  protected override condition(name: string, position: number, sure: boolean): Query {
    const query = super.condition(name, position, sure);
    if (query.kind !== 'term' || !query.spellings) return query;
    const typed = typedList(query);
    if (typed === undefined) return query;
    this.at += typed.length - query.spellings[0].length;
    return anyListed(typed, query);
  }

  private word(value: string, position: number): Term {
    return { kind: 'term', operator: ':', value, regex: false, position };
  }

  private pasted(): Term | undefined {
    const position = this.at;
    const address = this.take(BRACKETED_ADDRESS)?.slice(1, -1);
    const text = address ?? this.take(NAME_BEFORE_ADDRESS)?.replaceAll('"', '') ?? this.take(LEAD_IN);
    return text === undefined ? undefined : this.word(text, position);
  }

  private named(): Query | undefined {
    const position = this.at;
    const name = this.take(NAME_AHEAD);
    if (name === undefined) return undefined;
    const known = KNOWN_NAMES.includes(name.toLowerCase());
    const apart = this.sees(/:\s+\S/y);
    const isOperator = apart
      ? HEADER_NAME.test(name) || (OPERATORS.includes(name) && !PLAIN_WORD.test(name))
      : known;
    if (isOperator) return this.sees(/:[({]/y) ? this.namedGroup(name) : this.condition(name, position, true);
    if (this.sees(/:(\s|$)/y) || REPLY_PREFIX.test(name)) return this.word(name + this.take(/:/y), position);
    const dateHint = DATE_WORD.test(name) && ' Write date:2024, date:2024-03 or after:2024-03-15.';
    const fileHint = FILE_WORD.test(name) && FILE_HINT;
    const hint =
      dateHint || fileHint || suggestion(name, KNOWN_NAMES) || ' To find this as text, put it in quotes.';
    throw queryError(`Mail cannot be searched by "${name}:"`, position, hint);
  }

  /** The name holds for each word in the brackets. */
  private namedGroup(name: string): Query {
    this.take(/:/y);
    const group = this.unary();
    for (const term of termsOf(group)) term.name ??= name;
    return group;
  }

  private alternatives(): Query | undefined {
    const end = this.closingBrace();
    if (end === undefined) return undefined;
    const inner = new MailParser(this.text.slice(0, end), {});
    inner.at = this.at + 1;
    inner.depth = this.depth;
    const parts: Query[] = [];
    for (inner.take(/\s*/y); inner.at < end; inner.take(/\s*(?:OR\s+)?/y)) parts.push(inner.unary());
    if (!parts.length) return undefined;
    this.at = end + 1;
    return joined('or', parts);
  }

  /** Undefined unless a brace opens here and is closed. One that is not is part of a word. */
  private closingBrace(): number | undefined {
    if (this.text[this.at] !== '{') return undefined;
    let depth = 0;
    for (const { 0: piece, index } of this.text.slice(this.at).matchAll(/"(?:[^"\\]|\\[^])*"|[{}]/g)) {
      depth += Number(piece === '{') - Number(piece === '}');
      if (depth === 0) return this.at + index;
    }
    return undefined;
  }
}
