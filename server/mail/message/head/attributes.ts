import { decodeCharset } from './charsets';
import { stripComments } from './tokens';
import { decodeWords, unescapeHex } from './words';

/** A name, then a quoted value, which may lack its end, or a bare one, which may hold blanks and end without ";". */
const ATTRIBUTE =
  /(?<![^\s;"])([^\s;="]+)\s*=\s*(?:"((?:[^"\\]|\\[^]?)*)"?|((?:[^\s;]|\s+(?![\s;]|[\w*-]+=))*))/g;

interface Section {
  number: number;
  extended: boolean;
  value: string;
}

/** What stands before the attributes, such as `text/plain`. */
export function mainValue(text: string): string {
  const plain = /^([\w./+-]+)(?:;|$)/.exec(text);
  if (plain) return plain[1];
  return stripComments(text.split(';', 1)[0])
    .replace(/(?:^|\s)[^\s=]+=[^]*/, '')
    .trim();
}

/** Joins the sections of an RFC 2231 value, and decodes them. */
function joined(sections: Section[]): string {
  sections.sort((a, b) => a.number - b.number);
  if (!sections.some(({ extended }) => extended))
    return decodeWords(sections.map(({ value }) => value).join(''));
  const [prefix = '', charset] = (sections[0].extended && /^([^']*)'[^']*'/.exec(sections[0].value)) || [];
  // Some mailers name the charset again in every section.
  const content = (value: string): string =>
    value.startsWith(prefix)
      ? value.slice(prefix.length)
      : value.slice(charset && value.startsWith(`${charset}'`) ? charset.length + 1 : 0);
  const bytes = sections.map(({ extended, value }) =>
    extended ? unescapeHex(content(value), /%([\da-f]{2})/gi) : Buffer.from(value),
  );
  return decodeCharset(Buffer.concat(bytes), charset);
}

/** The attributes of a field such as Content-Type, decoded, by their names in lower case. */
export function parseAttributes(text: string): Map<string, string> {
  const attributes = new Map<string, string>();
  const split = new Map<string, Section[]>();
  ATTRIBUTE.lastIndex = 0;
  for (let found = ATTRIBUTE.exec(text); found; found = ATTRIBUTE.exec(text)) {
    const [, key, quoted, bare] = found as (string | undefined)[] as [string, string, string?, string?];
    // Any other backslash is kept: some mailers send Windows paths as they are.
    const value = quoted?.replace(/\\(["'\\])/g, '$1') ?? (bare ?? '').replace(/\s\([^()]*\)$/, '').trim();
    const name = key.toLowerCase();
    const section = name.includes('*') && /^([^*]+)\*(\d*)(\*?)$/.exec(name);
    if (section) {
      const [, base, number, star] = section;
      const sections = split.get(base) ?? [];
      sections.push({ number: Number(number), extended: !number || star !== '', value });
      split.set(base, sections);
    } else if (!attributes.has(name)) attributes.set(name, name === 'boundary' ? value : decodeWords(value));
  }
  for (const [name, sections] of split) attributes.set(name, joined(sections));
  return attributes;
}

/** The text with one attribute set in its old place or at the end, or removed. The others stay as written. */
export function withAttribute(text: string, name: string, written: string | undefined): string {
  let pending = written;
  let result = '';
  let end = 0;
  for (const { 0: whole, 1: key, index } of text.matchAll(new RegExp(ATTRIBUTE.source, 'g'))) {
    if (key.split('*', 1)[0].toLowerCase() !== name.toLowerCase()) continue;
    const before = text.slice(end, index);
    result += pending === undefined ? before.trimEnd().replace(/;$/, '') : before + pending;
    [pending, end] = [undefined, index + whole.length];
  }
  result += text.slice(end);
  return pending === undefined ? result : `${result.trimEnd().replace(/;$/, '')}; ${pending}`;
}
