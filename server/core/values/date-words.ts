import { foldAccents } from './text';

/** Where two languages give one word to different months and nothing else decides, the earlier one counts. */
const LANGUAGES =
  'en de de-AT fr es it pt nl sv da nb fi is pl cs sk hu ro tr ru uk bg el hr sl sr sr-Latn lt lv et ca id ms he ar hi';

const MONTH_FORMS: Intl.DateTimeFormatOptions[] = [
  { month: 'long' },
  { month: 'short' },
  { dateStyle: 'full' },
  { weekday: 'short', day: 'numeric', month: 'short', year: 'numeric' },
];

/** The words that dates have in one language, without case and accents. */
interface Vocabulary {
  months: Map<string, number>;
  /** Weekdays, and words such as the "de" in "5 de marzo". */
  others: Set<string>;
}

export function wordsIn(text: string): string[] {
  return foldAccents(text).match(/[\p{L}\p{M}]+/gu) ?? [];
}

/** Programs cut names to three letters or more, where `Intl` has one short form. */
function withStarts(word: string): string[] {
  return Array.from({ length: Math.max(1, word.length - 2) }, (_, cut) => word.slice(0, word.length - cut));
}

function learn(language: string): Vocabulary {
  const exact = new Map<string, number>();
  const others = new Set<string>(language === 'en' ? ['st', 'nd', 'rd', 'th', 'of', 'the', 'at'] : []);
  if (language === 'fr') others.add('er');
  for (const form of MONTH_FORMS) {
    const format = new Intl.DateTimeFormat(language, { ...form, timeZone: 'UTC', calendar: 'gregory' });
    for (let month = 1; month <= 12; month++) {
      // The first days of a leap year's months fall on all seven weekdays.
      for (const { type, value } of format.formatToParts(Date.UTC(2024, month - 1))) {
        const words = wordsIn(value);
        const name = type === 'month' ? words.pop() : undefined;
        if (name) exact.set(name, month);
        for (const word of type === 'weekday' ? words.flatMap(withStarts) : words) others.add(word);
      }
    }
  }
  const months = new Map<string, number>();
  for (const [name, month] of exact) {
    // A start that two months share, such as the French "jui", names neither.
    for (const start of withStarts(name))
      months.set(start, (months.get(start) ?? month) === month ? month : NaN);
  }
  return { months: new Map([...months, ...exact]), others };
}

const learned = new Map<string, Vocabulary>();
const ALL = LANGUAGES.split(' ');

function vocabularyOf(language: string): Vocabulary {
  const vocabulary = learned.get(language) ?? learn(language);
  learned.set(language, vocabulary);
  return vocabulary;
}

/** The month that these words of a date name in a language; NaN unless all of them belong to a date. */
export function monthIn(words: readonly string[], language: string): number {
  const { months, others } = vocabularyOf(language);
  // In "mar 5 mar 2024" a weekday is spelled like the month, and comes before it.
  const at = words.findLastIndex((word) => months.has(word));
  const fits = at >= 0 && words.every((word, index) => index === at || others.has(word));
  return fits ? months.get(words[at])! : NaN;
}

/** The first language in which these words name a month. */
export function firstLanguage(words: readonly string[]): string | undefined {
  return ALL.find((language) => !Number.isNaN(monthIn(words, language)));
}

/** The language that reads the most of these dates. "Listopad" is November in Polish and October in Croatian. */
export function languageOf(dates: readonly string[][]): string {
  const read = (language: string): number => dates.filter((words) => monthIn(words, language) > 0).length;
  if (read('en') === dates.length) return 'en';
  const counts = ALL.map(read);
  return ALL[counts.indexOf(Math.max(...counts))];
}

/** Whether the word is a weekday or another word that stands beside a date in some language. */
export function isDateWord(word: string): boolean {
  return ALL.some((language) => vocabularyOf(language).others.has(word));
}
