import { analyse } from 'chardet';
import iconv from 'iconv-lite';

/** Words that hold a byte beyond ASCII. The rest of a table says nothing of its encoding. */
const WORDS = /[A-Za-z]{0,24}(?:[\x80-\xff][@-~]{0,24})+/g;
const MAX_SAMPLE = 8 << 10;

const LATIN = '[\\p{Script=Latin}--[ªºƒ]]';
const latinWord = (letters: string): RegExp =>
  new RegExp(
    // An accented letter beside a plain one or alone, or a sign that does not stand inside a word.
    `(?<=[A-Za-z][${letters}]?)[${letters}]|[${letters}](?=[${letters}]?[A-Za-z])|(?<![^\\s\\p{P}\\p{S}])[${letters}](?![^\\s\\p{P}\\p{S}])|` +
      `[’‘´–—…®™\\xa0\\xad]|(?<!${LATIN})[€£¥¢§©°±µ«»“”„•·×÷¿¡¼½¾]|[€£¢°²³ºª«»“”„·½](?![^\\s\\p{P}\\p{S}\\p{Lu}]|[^\\0-\\x7f])`,
    'gv',
  );

/** Each candidate with what ordinary text looks like in it, in the order that settles a tie. */
const CANDIDATES: [name: string, ordinary: RegExp][] = [
  ['windows-1252', latinWord('À-ÖØ-öø-ÿŒœŠšŽž')],
  ['windows-1250', latinWord('À-ÖØ-öø-ž')],
  ['windows-1254', latinWord('À-ÖØ-öø-ž')],
  ['shift_jis', /[\u3000-\u30ff\uff01-\uff5e\p{Script=Han}]/gu],
  ['windows-1251', /(?<![\p{L}])(?:[А-ЯЁІЇЄ]?[а-яёіїєґ]+|[А-ЯЁІЇЄ]+)(?![\p{L}])|[«»№–—]/gu],
  ['gbk', /[\u3000-\u303f\uff01-\uff5e\p{Script=Han}]/gu],
  ['euc-kr', /\p{Script=Hangul}/gu],
  ['big5', /[\u3000-\u303f\uff01-\uff5e\p{Script=Han}]/gu],
  ['euc-jp', /[\u3000-\u30ff\uff01-\uff5e\p{Script=Han}]/gu],
  ['koi8-r', /(?<![\p{L}])(?:[А-ЯЁ]?[а-яё]+|[А-ЯЁ]+)(?![\p{L}])/gu],
  ['windows-1253', /(?<![\p{L}])(?:[Ά-Ϋ]?[ά-ώ]+|[Ά-Ϋ]+)(?![\p{L}])/gu],
  ['windows-1255', /(?<![\p{L}])[א-ת]+(?![\p{L}])/gu],
  ['windows-1256', /(?<![\p{L}])\p{Script=Arabic}+(?![\p{L}])/gu],
];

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

/** The share of the characters beyond ASCII that look like ordinary text. */
function plausibility(sample: string, name: string, ordinary: RegExp): number {
  const text = iconv.decode(Buffer.from(sample, 'latin1'), name);
  const share = beyondAscii(text.match(ordinary)?.join('') ?? '') / beyondAscii(text);
  const common = COMMON_PAIRS[name];
  if (!common) return share;
  const pairs = sample.match(/[\x81-\xfe][^]/g) ?? [];
  const glued = text.match(/[a-z][^\0-\x7f][a-z ]/g)?.length ?? 0;
  return (share * (pairs.filter((pair) => common.test(pair)).length - glued)) / Math.max(1, pairs.length);
}

/**
 * The likeliest code page for bytes that are not UTF-8. Tables hold names and few sentences, on which chardet's
 * statistics alone go wrong, so it decides only among the pages in which the words look like words.
 */
export function guessLegacy(bytes: Buffer): string {
  const sample = `${(bytes.toString('latin1').match(WORDS) ?? []).join(' ').slice(0, MAX_SAMPLE)} `;
  const scores = CANDIDATES.map(([name, ordinary]) => ({
    name,
    score: plausibility(sample, name, ordinary) || 0,
  }));
  const best = Math.max(...scores.map(({ score }) => score));
  if (best < 0.5) return CANDIDATES[0][0];
  const likely = scores.filter(({ score }) => score >= best - 0.08).map(({ name }) => name);
  const votes = analyse(Buffer.from(sample, 'latin1')).map(({ name, confidence }) => {
    return { name: CHARDET_NAMES[name.toLowerCase()] ?? name.toLowerCase(), confidence };
  });
  const confidence = (name: string): number => votes.find((vote) => vote.name === name)?.confidence ?? 0;
  const margin = likely[0] === CANDIDATES[0][0] ? 25 : 5;
  return likely.reduce((held, name) => (confidence(name) > confidence(held) + margin ? name : held));
}
