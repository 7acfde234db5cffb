/* eslint-disable no-control-regex -- These charsets shift with control characters. */
/**
 * Korean and Chinese in seven bits (RFC 1557, 1843 and 1922), which the web's decoders refuse. Each shifts into
 * a charset that is known in eight bits, so setting the high bit of the shifted bytes gives that one.
 */
import { isAscii } from 'node:buffer';
import { iconv } from '../../../base/packages';

const ESCAPE = 0x1b;

/** The escape sequences by which a text announces its charset. */
const ANNOUNCED = { '\x1b$B': 'iso-2022-jp', '\x1b$)C': 'iso-2022-kr', '\x1b$)A': 'iso-2022-cn' };

/** The charset that a text of seven bits shifts into, whatever its label says. */
export function shiftingCharsetOf(bytes: Buffer): string | undefined {
  if (!bytes.includes(ESCAPE) || !isAscii(bytes)) return undefined;
  return Object.entries(ANNOUNCED).find(([sequence]) => bytes.includes(sequence))?.[1];
}

function raised(shifted: string): string {
  return shifted.replace(/[!-~]/g, (character) => String.fromCharCode(character.charCodeAt(0) | 0x80));
}

/** A shift lasts until it is taken back, or to the end of its line. */
function fromIso2022(text: string): string {
  const shifts = /\x1b\$\)[AC]|\x0e([^\x0f\n]*)|\x0f/g;
  return text.replace(shifts, (_, shifted?: string) => raised(shifted ?? ''));
}

function fromHz(text: string): string {
  const shifts = /~\{((?:[!-}][!-~]| )*)(?:~\})?|~(~)|~\r?\n/g;
  return text.replace(shifts, (_, shifted?: string, tilde?: string) => tilde ?? raised(shifted ?? ''));
}

export function shiftedDecoderFor(label: string): ((bytes: Buffer) => string) | undefined {
  const through =
    (unshift: (text: string) => string, charset: string) =>
    (bytes: Buffer): string =>
      iconv().decode(Buffer.from(unshift(bytes.toString('latin1')), 'latin1'), charset);
  if (/^(cs)?iso-?2022-?kr/.test(label)) return through(fromIso2022, 'euc-kr');
  if (/^(cs)?iso-?2022-?cn/.test(label)) return through(fromIso2022, 'gbk');
  return /^hz(-|$)/.test(label) ? through(fromHz, 'gbk') : undefined;
}
