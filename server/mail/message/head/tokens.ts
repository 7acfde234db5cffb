/** A piece of a structured field. The `text` of a quoted string or a comment is its content, unescaped. */
export interface Token {
  kind: 'atom' | 'quoted' | 'comment' | 'blank' | 'special';
  text: string;
  /** As it is written. */
  source: string;
}

/** An encoded word is one atom, whatever a careless mailer put into it. */
const ATOM = /=\?[\w.:+*-]{1,60}\?[bq]\?[^?]{0,1000}\?=|\[[\w.:]{1,60}\]|[^\s"(<>,:;]+/iy;
const BLANK = /\s+/y;

/** Where the quoted string or comment that opens at `start` ends; -1 if it never does. */
function closing(text: string, start: number): number {
  const quoted = text[start] === '"';
  for (let at = start + 1, depth = 1; at < text.length; at++) {
    const character = text[at];
    if (character === '\\') at++;
    else if (!quoted && character === '(') depth++;
    else if (character === (quoted ? '"' : ')') && --depth === 0) return at + 1;
  }
  return -1;
}

/** A quote or bracket that is never closed is an ordinary character, so that it spoils nothing after it. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  const unclosed = new Set<string>();
  for (let at = 0; at < text.length;) {
    const first = text[at];
    const opens = first === '"' || first === '(';
    const end = opens && !unclosed.has(first) ? closing(text, at) : -1;
    let token: Token;
    if (end > 0) {
      const source = text.slice(at, end);
      const content = source.slice(1, -1).replace(/\\([^])/g, '$1');
      token = { kind: first === '"' ? 'quoted' : 'comment', text: content, source };
    } else {
      if (opens) unclosed.add(first);
      ATOM.lastIndex = at;
      BLANK.lastIndex = at;
      const atom = opens ? first : ATOM.exec(text)?.[0];
      const blank = atom ? undefined : BLANK.exec(text)?.[0];
      const source = atom ?? blank ?? first;
      const otherKind = blank ? 'blank' : 'special';
      token = { kind: atom ? 'atom' : otherKind, text: source, source };
    }
    tokens.push(token);
    at += token.source.length;
  }
  return tokens;
}

/** The text without its comments, and with single blanks where they were. */
export function stripComments(text: string): string {
  if (!text.includes('(')) return text.trim();
  const kept: string[] = [];
  for (const { kind, source } of tokenize(text)) {
    if (kind !== 'comment' && kind !== 'blank') kept.push(source);
    else if (kept.at(-1) !== ' ') kept.push(' ');
  }
  return kept.join('').trim();
}

export function quote(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}
