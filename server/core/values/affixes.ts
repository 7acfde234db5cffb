import { isCurrency } from './currencies';

/** What the text before and after a number's digits says. */
export interface Affixes {
  negative: boolean;
  /** A currency or `%`; empty if there is none. */
  unit: string;
  /** A ledger's CR or DR. */
  side?: 'credit' | 'debit';
  /** Codes such as `R100` and `CAD-17` look like this too, so it is an amount only if it has cents. */
  needsCents: boolean;
}

const SIGN = /[-+\u2212\u2013]/g;
const SIDE = /(?<![\p{L}])(?:(cr)|dr|db)\.?$/iu;
const SIDE_IN_FRONT = /^(?:(cr)|dr)\s+/i;
const SYMBOL = /^(?:[A-Z]{0,3}\p{Sc}[A-Z]{0,2}|%)$/u;
const LETTERS = /^[\p{L}\p{M}][\p{L}\p{M}./]{0,5}$/u;
/** These are so common that they make an amount of any digits. */
const UNMISTAKABLE = /^(?:USD|EUR|GBP|CHF|JPY|kr\.?|zł)$/;

/** The list of currencies takes a while to make, so it is asked last. */
function areUnits(words: string[]): boolean {
  const names = words.filter((word) => !SYMBOL.test(word));
  return names.every((name) => LETTERS.test(name)) && names.every(isCurrency);
}

function mayBeCode(unit: string, before: string): boolean {
  if (!LETTERS.test(unit) || UNMISTAKABLE.test(unit)) return false;
  const gluedInFront = before.includes(unit) && !/\s|\.$/.test(before);
  return gluedInFront || /^[A-Z]$/.test(unit);
}

function analyse(start: string, end: string): Affixes | undefined {
  const behind = SIDE.exec(end);
  const inFront = behind ? null : SIDE_IN_FRONT.exec(start);
  const side = behind ?? inFront;
  const before = start.slice(inFront?.[0].length);
  const after = end.slice(0, behind?.index);
  const both = `${before} ${after}`;
  const bracketed = before.includes('(') && after.includes(')');
  const signs = both.match(SIGN) ?? [];
  const brackets = both.match(/[()]/g) ?? [];
  if (signs.length > 1 || brackets.length !== (bracketed ? 2 : 0)) return undefined;
  const units = both
    .replace(SIGN, ' ')
    .split(/[\s()]+/)
    .filter(Boolean);
  if (units.length > 2 || !areUnits(units)) return undefined;
  const unit = units.at(-1) ?? '';
  const affixes: Affixes = {
    negative: bracketed || (signs.length > 0 && signs[0] !== '+'),
    unit,
    needsCents: inFront !== null || mayBeCode(unit, before),
  };
  if (side) affixes.side = side[1] ? 'credit' : 'debit';
  return affixes;
}

/** A column has few different affixes. */
const known = new Map<string, Affixes | undefined>();
const MAX_KNOWN = 1024;

/** Undefined if text with these around its digits is no number. */
export function affixesOf(before: string, after: string): Affixes | undefined {
  const key = `${before}0${after}`;
  if (!known.has(key)) {
    if (known.size === MAX_KNOWN) known.clear();
    known.set(key, analyse(before, after));
  }
  return known.get(key);
}
