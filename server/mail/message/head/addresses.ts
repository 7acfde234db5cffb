import type { MailAddress } from '../../../../shared/mail-requests';
import { quote, stripComments, type Token, tokenize } from './tokens';
import { decodeWords, encodePhrase } from './words';

export interface Address extends MailAddress {
  /** The name of the group that it is listed in. */
  group?: string;
}

/** What most addresses look like; these need no tokens. */
const PLAIN = /^(?:(\w+(?:[ .-]\w+){0,9}) <([\w.+=-]+@[\w.-]+)>|([\w.+=-]+@[\w.-]+))$/;
/** How list archives hide an address. */
const HIDDEN = /^([^\s@]+) (?:at|en) ([^\s@]+\.[^\s@]+)$/;

/** A comment parts words, as a blank does. */
const isGap = ({ kind }: Token): boolean => kind === 'blank' || kind === 'comment';

function phraseOf(tokens: Token[]): string {
  const text = tokens.map((token) => (isGap(token) ? ' ' : token.text)).join('');
  return decodeWords(text).replace(/\s+/g, ' ').trim();
}

function specOf(tokens: Token[]): string {
  const text = tokens
    .map((token, at) => {
      if (!isGap(token)) return token.source;
      return at && isGap(tokens[at - 1]) ? '' : ' ';
    })
    .join('');
  return text
    .trim()
    .replace(HIDDEN, '$1@$2')
    .replace(/^@[^:]*:/, '')
    .replace(/ ?([@.]) ?/g, '$1');
}

function addressOf(outside: Token[], inside: Token[] | undefined): Address[] {
  const comments = [...outside, ...(inside ?? [])].filter(({ kind }) => kind === 'comment');
  const comment = decodeWords(comments.map(({ text }) => text).join(' ')).trim();
  const spec = specOf(inside ?? outside);
  const phrase = phraseOf(outside);
  const words = spec.split(' ');
  const hasDomain = (word: string): boolean => word.slice(0, -1).includes('@');
  if (!inside && words.length > 1 && words.every(hasDomain)) return words.map((address) => ({ address }));
  const isAddress =
    inside !== undefined ||
    (!spec.includes('=?') && (/^[^\s"]+$/.test(spec) || hasDomain(words[words.length - 1])));
  const name = (inside || !isAddress ? phrase : '') || comment;
  if (!name && !spec) return [];
  return [{ ...(name && { name }), address: isAddress ? spec : '' }];
}

/** Reads a list of addresses. It never fails, and a bad one does not cost the others. */
export function parseAddresses(text: string): Address[] {
  const plain = PLAIN.exec(text);
  if (plain) return [plain[3] ? { address: plain[3] } : { name: plain[1], address: plain[2] }];
  const found: Address[] = [];
  let outside: Token[] = [];
  let inside: Token[] | undefined;
  let open = false;
  let group: string | undefined;
  const close = (): void => {
    // A comment alone is nobody, unless it is all that the field has.
    const isRemark = !inside && outside.every(isGap) && /[,;:]/.test(stripComments(text));
    const addresses = isRemark ? [] : addressOf(outside, inside);
    for (const address of addresses) found.push(group ? { ...address, group } : address);
    [outside, inside, open] = [[], undefined, false];
  };
  for (const token of tokenize(text)) {
    const special = token.kind === 'special' ? token.text : '';
    if (special === '<') {
      if (inside?.length) close();
      [inside, open] = [[], true];
    } else if (special === '>') {
      open = false;
      outside.push({ ...token, kind: 'blank' });
    }
    // Inside brackets a comma belongs to a route; anywhere else there, the closing bracket is missing.
    else if (open && (special !== ',' || inside?.[0]?.text.startsWith('@'))) inside?.push(token);
    else if (special === ':' && !inside) [group, outside] = [phraseOf(outside), []];
    else if (special === ',' || special === ';') {
      close();
      if (special === ';') group = undefined;
    } else outside.push(token);
  }
  close();
  return found;
}

/** For reading: nothing is encoded. */
export function showAddress({ name, address }: Address): string {
  if (!name || !address) return name ?? address;
  return `${/[,;<>"]/.test(name) ? quote(name) : name} <${address}>`;
}

/** For a field: quoted or encoded as needed. */
export function formatAddress({ name, address }: Address): string {
  if (!name) return address;
  let phrase = name;
  if (/[^ -~]|=\?/.test(name)) phrase = encodePhrase(name);
  else if (/[^\w '+-]/.test(name)) phrase = quote(name);
  return address ? `${phrase} <${address}>` : phrase;
}
