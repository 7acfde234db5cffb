import type { Encoding } from './encoding';

/** No encoding has more units in a character. */
const LONGEST = 4;

/** The units of each character in turn. A byte that belongs to no character stands alone. */
function charactersOf(encoding: Encoding, units: string): string[] {
  const characters: string[] = [];
  for (let at = 0; at < units.length;) {
    let length = 1;
    while (length <= LONGEST && !encoding.valid(units.slice(at, at + length))) length++;
    const character = units.slice(at, at + (length > LONGEST ? 1 : length));
    characters.push(character);
    at += character.length;
  }
  return characters;
}

/**
 * The units for `text`, which is what `old` says after a change. Characters that `old` spells in a way of its own,
 * such as the stray bytes of a character that was cut in two, keep that spelling. Undefined if that cannot be done.
 */
export function reencode(encoding: Encoding, old: string, text: string): string | undefined {
  const before = encoding.decode(old);
  if (text === before) return old;
  if (encoding.encode(before) === old) return encoding.encode(text);
  const spellings = new Map<string, string[]>();
  for (const units of charactersOf(encoding, old)) {
    const character = encoding.decode(units);
    if (!spellings.has(character)) spellings.set(character, []);
    spellings.get(character)?.push(units);
  }
  const parts = Array.from(
    text,
    (character) => spellings.get(character)?.shift() ?? encoding.encode(character),
  );
  const units = parts.join('');
  return encoding.decode(units) === text ? units : undefined;
}
