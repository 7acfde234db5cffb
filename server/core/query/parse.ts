import { TieError } from '../../base/errors';

export type Operator = ':' | '=' | '!=' | '<' | '<=' | '>' | '>=';

/** `value` alone, or `name`, an operator and `value`. */
export interface Term {
  kind: 'term';
  name?: string;
  operator: Operator;
  value: string;
  /** The value was written between slashes. */
  regex: boolean;
  position: number;
}

export type Query = Term | { kind: 'and' | 'or'; parts: Query[] } | { kind: 'not'; part: Query };

/** Far past any real query, and far below what the call stack holds. */
const MAX_DEPTH = 100;

export function queryError(message: string, position: number, hint = ''): TieError {
  return new TieError(`${message} (at position ${position + 1} of the query).${hint}`, {
    code: 'query',
    position,
  });
}

/** A column's name as a query writes it. */
export function columnInQuery(name: string): string {
  return /^[\p{L}_][\p{L}\w]*$/u.test(name) ? name : `"${name.replace(/["\\]/g, '\\$&')}"`;
}

/** An empty query is an `and` of nothing, which keeps every row. */
export function parseQuery(text: string): Query {
  return new Parser(text).whole();
}

class Parser {
  private at = 0;
  private depth = 0;

  constructor(private readonly text: string) {}

  whole(): Query {
    if (!this.text.trim()) return { kind: 'and', parts: [] };
    const query = this.either();
    if (this.at < this.text.length) throw queryError('This ")" closes nothing', this.at);
    return query;
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private either(): Query {
    const parts = [this.both()];
    while (this.take(/OR/iy)) parts.push(this.both());
    return parts.length === 1 ? parts[0] : { kind: 'or', parts };
  }

  private both(): Query {
    const parts: Query[] = [];
    for (;;) {
      this.take(/\s*(AND\s+)?/y);
      // In lower case, "or" is an operator only between two terms: alone, it is a word to find.
      const end = parts.length ? /$|(?=\)|OR(?![^\s(])|[oO][rR]\s+[^\s)])/y : /$|(?=\)|OR(?![^\s(]))/y;
      if (this.take(end) !== undefined) break;
      parts.push(this.unary());
    }
    if (!parts.length) throw queryError('A word or a condition is missing', this.at);
    return parts.length === 1 ? parts[0] : { kind: 'and', parts };
  }

  private unary(): Query {
    const start = this.at;
    if (++this.depth > MAX_DEPTH) throw queryError('The query is nested too deeply', start);
    let query: Query;
    if (this.take(/-(?=[^\s)])/y)) query = { kind: 'not', part: this.unary() };
    else if (this.take(/\(/y)) {
      query = this.either();
      if (!this.take(/\)/y)) throw queryError('This "(" is never closed', start);
    } else query = this.term();
    this.depth--;
    return query;
  }

  private term(): Term {
    const position = this.at;
    const pattern = this.pattern();
    if (pattern !== undefined) return { kind: 'term', operator: ':', value: pattern, regex: true, position };
    const first =
      this.quoted() ?? this.take(/https?:\/\/[^\s()]*|\d\d?:\d\d[^\s()]*|(?:[^\s():=<>!]|!(?!=))+/y);
    if (first === undefined) throw queryError('A column name is missing', position);
    const operator = this.take(/!=|<=|>=|[:=<>]/y) as Operator | undefined;
    if (!operator) return { kind: 'term', operator: ':', value: first, regex: false, position };
    const source = operator === ':' ? this.pattern() : undefined;
    const value = source ?? this.quoted() ?? this.take(/[^\s()]+/y);
    if (value === undefined) {
      throw queryError(`A value is missing after "${first}${operator}"; write "" for an empty one`, this.at);
    }
    return { kind: 'term', name: first, operator, value, regex: source !== undefined, position };
  }

  /** Inside quotes, a backslash escapes a quote or a backslash. */
  private quoted(): string | undefined {
    if (this.text[this.at] !== '"') return undefined;
    const found = this.take(/"(?:[^"\\]|\\[^])*"/y);
    if (!found) throw queryError('This quote is never closed', this.at);
    return found.slice(1, -1).replace(/\\(["\\])/g, '$1');
  }

  private pattern(): string | undefined {
    return this.take(/\/(?:[^/\\]|\\[^])+\/(?![^\s)])/y)?.slice(1, -1);
  }
}
