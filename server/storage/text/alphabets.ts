/**
 * The letters beyond ASCII of the languages that are written in Latin code pages, and what their words never have.
 * Each page turns the same bytes into letters, but only the right one makes words of a language.
 */
const LANGUAGES: Record<string, [letters: string, never?: RegExp]> = {
  French: ['àâæçéèêëîïôœùûüÿ', /ç[^aâouû]|è[^b-df-hj-np-tv-z]|^è[^r]|à.|ù./],
  German: ['äöüßé', /^ß/],
  Spanish: ['áéíóúñüªº', /ñ[^aeiouáéíóú]|ñ$|[ªº]./],
  Portuguese: ['áàâãçéêíóôõúªº', /õ[^e]|ã[^oe\ss]|ç[^aãáoõóôuú]|[êâô]$(?<![cvlbdt][êô])|à[^sq]|[ªº]./],
  Italian: ['àèéìòù', /[àèìòù]./],
  Catalan: ['àçèéíïòóúü', /^[èò][^pxlr]/],
  Dutch: ['éëïöüó'],
  Danish: ['æøåé', /[aeiouæøå][æø](?![a-z])|ø[aiou]|[qxz]/],
  Swedish: ['åäöéü'],
  Finnish: ['äöåšž', /[cqwxz]/],
  Icelandic: ['áðéíóúýþæöø', /[cqwz]|^ð|þ$|[aeiouáéíóú]þ[^aeiouáéíóúö]|ø[aiouáéíóú]/],
  Estonian: ['äöõüšž', /[cqwxyz]/],
  Czech: ['áčďéěíňóřšťúůýž', /[^bdfmnptv]ě|^[ěů]|řr|[qw]/],
  Slovak: ['áäčďéíĺľňóôŕšťúýž', /[qw]|[aeiouáéíóú][ŕĺ]|[ŕĺ][aeiou]|[ŕĺ]$|^[ŕĺ]/],
  Polish: ['ąćęłńóśźż', /[qvx]|ń[aeiouy]|^[ąęń]/],
  Hungarian: ['áéíóöőúüű'],
  Croatian: ['čćđšž', /[qwxy]/],
  Romanian: ['ăâîşţșț', /ă[oe]/],
  Turkish: ['çğıİöşüâî', /[qwx]|^ğ/],
  Lithuanian: ['ąčęėįšųūž', /[qwx]/],
  Latvian: ['āčēģīķļņšūž', /[qwxy]/],
};

const CASED = /^(?:\p{Lu}?\p{Ll}+|(?:Ma?c|De|Di|La|Le)\p{Lu}\p{Ll}+|[\p{Lu}ß]+)[ªº]?$/u;
/** These signs count as letters, but µg, ºC and the end of 2ª are words of no language. */
const UNIT = /^(?:µ[A-Za-z]{0,3}|º[CF]?|ª)$/;
/** With fewer different words, that they are all of one language may well be chance. */
const ENOUGH_WORDS = 4;

function languagesOf(word: string): string[] {
  if (!CASED.test(word)) return [];
  const lower = word.replaceAll('İ', 'i').toLowerCase();
  const accented = [...lower].filter((letter) => letter > '~');
  const fitting = Object.entries(LANGUAGES).filter(
    ([, [letters, never]]) => accented.every((letter) => letters.includes(letter)) && !never?.test(lower),
  );
  return fitting.map(([name]) => name);
}

/** From 0 to 1: how far the accented words of a text are words of some language, and best of all of the same. */
export function wordLikeness(text: string): number {
  const accented = (word: string): boolean => /[^\0-\x7f]/.test(word) && !UNIT.test(word);
  const words = [...new Set(text.match(/\p{L}+/gu))].filter(accented);
  if (words.length === 0) return 1;
  const fits = words.map(languagesOf);
  const share = (test: (languages: string[]) => boolean): number => fits.filter(test).length / words.length;
  const commonest = Math.max(
    ...Object.keys(LANGUAGES).map((name) => share((languages) => languages.includes(name))),
  );
  const mixed = words.length >= ENOUGH_WORDS && commonest < 0.75;
  return share(({ length }) => length > 0) * (mixed ? 0.75 : 1);
}
