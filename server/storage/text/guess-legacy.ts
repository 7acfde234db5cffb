import { chardet, iconv } from '../../base/packages';
import { wordLikeness } from './alphabets';

/** Words that hold a byte beyond ASCII. The rest of a table says nothing of its encoding. */
const WORDS = /[A-Za-z]{0,24}(?:[\x80-\xff][@-~]{0,24})+/g;
const MAX_SAMPLE = 8 << 10;

const LATIN = '[\\p{Script=Latin}--[ªºƒ]]';
const latinWord = (letters: string): RegExp =>
  new RegExp(
    // An accented letter beside a plain one or alone, or a sign that does not stand inside a word.
    `(?<=[A-Za-z][${letters}]?)[${letters}]|[${letters}](?=[${letters}]?[A-Za-z])|(?<![^\\s\\p{P}\\p{S}])[${letters}](?![^\\s\\p{P}\\p{S}])|` +
      // A dot or a cross between small letters, and the sign that Spanish keyboards have for degrees.
      `(?<=[a-z])[·×](?=[a-z])|(?<!\\p{L})º(?=[CF](?!\\p{L}))|` +
      `[’‘´–—…®™\\xa0\\xad]|(?<!${LATIN})[€£¥¢§©°±µ«»“”„•·×÷¿¡¼½¾]|[€£¢°²³ºª«»“”„·½](?![^\\s\\p{P}\\p{S}\\p{Lu}]|[^\\0-\\x7f])`,
    'gv',
  );

const ANY_LATIN = latinWord('À-ÖØ-öø-ž');
const CYRILLIC = /(?<![\p{L}])(?:[А-ЯЁІЇЄ]?[а-яёіїєґ]+|[А-ЯЁІЇЄ]+)(?![\p{L}])|[«»№–—]/gu;
/** Half-width katakana, in which a small letter or a voicing mark follows only certain others. */
const KANA =
  /(?<![A-Za-z\uff61-\uff9f])(?:(?:[ｶ-ﾄﾊ-ﾎｳ]ﾞ|[ﾊ-ﾎ]ﾟ|[ｦｱ-ﾝ])[ｧ-ｯ]{0,2}[ｰ･]?)+(?![a-z\uff61-\uff9f])/g;
const JAPANESE = /[\u3000-\u30ff\uff01-\uff5e\p{Script=Han}]/gu;

/** Each candidate with what ordinary text looks like in it, in the order that settles a tie. */
const CANDIDATES: [name: string, ordinary: RegExp][] = [
  ['windows-1252', latinWord('À-ÖØ-öø-ÿŒœŠšŽž')],
  ['windows-1250', ANY_LATIN],
  ['windows-1254', ANY_LATIN],
  ['shift_jis', JAPANESE],
  ['windows-1251', CYRILLIC],
  ['gbk', /[\u3000-\u303f\uff01-\uff5e\p{Script=Han}]/gu],
  ['euc-kr', /\p{Script=Hangul}/gu],
  ['big5', /[\u3000-\u303f\uff01-\uff5e\p{Script=Han}]/gu],
  ['euc-jp', JAPANESE],
  ['koi8-r', /(?<![\p{L}])(?:[А-ЯЁ]?[а-яё]+|[А-ЯЁ]+)(?![\p{L}])/gu],
  ['windows-1253', /(?<![\p{L}])(?:[Ά-Ϋ]?[ά-ώ]+|[Ά-Ϋ]+)(?![\p{L}])/gu],
  ['windows-1255', /(?<![\p{L}])[א-ת]+(?![\p{L}])/gu],
  ['windows-1256', /(?<![\p{L}])\p{Script=Arabic}+(?![\p{L}])/gu],
  ['macintosh', ANY_LATIN],
  ['cp850', ANY_LATIN],
  ['iso-8859-2', ANY_LATIN],
  ['windows-1257', ANY_LATIN],
  ['cp852', ANY_LATIN],
  ['cp866', CYRILLIC],
  [
    'windows-874',
    /(?<![\p{L}\p{M}])(?:[เ-ไ]?[ก-ฮ][\u0e31\u0e34-\u0e3a]?[\u0e47-\u0e4c]?[ะาำๆฯ]{0,2}){2,}(?![\p{L}\p{M}])/gu,
  ],
];

/** The pages in which words are made of Latin letters. */
const LATIN_PAGE = /125[0247]|macintosh|85[02]|8859-2/;

/** The two-byte encodings give their common characters these first bytes; other text seldom keeps to them. */
const COMMON_PAIRS: Record<string, RegExp> = {
  shift_jis: /[\x81-\x83\x88-\x98][\x40-\xfc]/,
  gbk: /[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]/,
  'euc-kr': /[\xb0-\xc8][\xa1-\xfe]/,
  big5: /[\xa1\xa4-\xc6][\x40-\xfe]/,
  'euc-jp': /[\xa1-\xa5\xb0-\xcf][\xa1-\xfe]/,
};

/** What chardet calls the candidates, where it differs. */
const CHARDET_NAMES: Record<string, string> = {
  'iso-8859-1': 'windows-1252',
  'iso-8859-2': 'windows-1250',
  'iso-8859-9': 'windows-1254',
  'iso-8859-7': 'windows-1253',
  'iso-8859-8': 'windows-1255',
  gb18030: 'gbk',
};

const beyondAscii = (text: string): number => text.replace(/[\0-\x7f]/g, '').length;

/** Capitals of other scripts, and much Chinese, also make such letters; only Japanese is full of voicing marks. */
function kanaPlausibility(text: string): number {
  const ordinary = [...(text.match(KANA) ?? []), ...(text.match(JAPANESE) ?? [])].join('');
  const share = beyondAscii(ordinary) / beyondAscii(text);
  const voiced = (ordinary.match(/[ﾞﾟ]/g)?.length ?? 0) >= ordinary.length / 25;
  return voiced ? share : share * 0.85;
}

/** The share of the characters beyond ASCII that look like ordinary text. */
function plausibility(sample: string, name: string, ordinary: RegExp): number {
  const text = iconv().decode(Buffer.from(sample, 'latin1'), name);
  const share = beyondAscii(text.match(ordinary)?.join('') ?? '') / beyondAscii(text);
  if (LATIN_PAGE.test(name)) return share * (0.6 + 0.4 * wordLikeness(text));
  const common = COMMON_PAIRS[name];
  if (!common) return share;
  if (name === 'shift_jis' && /[\uff61-\uff9f]{2}/.test(text)) return kanaPlausibility(text);
  const pairs = sample.match(/[\x81-\xfe][^]/g) ?? [];
  // Hangul takes only the first half of the range of common Chinese characters.
  if (name === 'gbk' && pairs.length >= 8 && pairs.every((pair) => COMMON_PAIRS['euc-kr'].test(pair)))
    return share * 0.9;
  const glued = text.match(/[a-z][^\0-\x7f][a-z ]/g)?.length ?? 0;
  return (share * (pairs.filter((pair) => common.test(pair)).length - glued)) / Math.max(1, pairs.length);
}

/** The code pages, those in which the bytes look most like words first, and how much they do so. */
function ranked(sample: string): { name: string; score: number }[] {
  const scores = CANDIDATES.map(([name, ordinary]) => ({
    name,
    score: plausibility(sample, name, ordinary) || 0,
  }));
  return scores.sort((a, b) => b.score - a.score);
}

function wordsOf(bytes: Buffer): string {
  return `${(bytes.toString('latin1').match(WORDS) ?? []).join(' ').slice(0, MAX_SAMPLE)} `;
}

/** Each code page with the first words beyond ASCII as it reads them, the likeliest first. */
export function codePagePreviews(bytes: Buffer, words: number): { name: string; preview: string }[] {
  const sample = wordsOf(bytes);
  const first = Buffer.from([...new Set(sample.trim().split(' '))].slice(0, words).join('  '), 'latin1');
  const names = [...ranked(sample).map(({ name }) => name), 'utf-8'];
  return names.map((name) => ({ name, preview: iconv().decode(first, name) }));
}

/**
 * The likeliest code page for bytes that are not UTF-8. Tables hold names and few sentences, on which chardet's
 * statistics alone go wrong, so it decides only among the pages in which the words look like words.
 */
export function guessLegacy(bytes: Buffer): string {
  const sample = wordsOf(bytes);
  const scores = ranked(sample);
  const best = scores[0].score;
  if (best < 0.5) return CANDIDATES[0][0];
  const close = scores.filter(({ score }) => score >= best - 0.06).map(({ name }) => name);
  const likely = CANDIDATES.map(([name]) => name).filter((name) => close.includes(name));
  const votes = chardet()
    .analyse(Buffer.from(sample, 'latin1'))
    .map(({ name, confidence }) => {
      return { name: CHARDET_NAMES[name.toLowerCase()] ?? name.toLowerCase(), confidence };
    });
  const confidence = (name: string): number => votes.find((vote) => vote.name === name)?.confidence ?? 0;
  const margin = likely[0] === CANDIDATES[0][0] ? 25 : 5;
  return likely.reduce((held, name) => (confidence(name) > confidence(held) + margin ? name : held));
}
