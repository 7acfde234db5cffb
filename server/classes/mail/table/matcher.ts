import { suggestion } from '../../../base/suggest';
import { anyValue, COMPARISONS, holds } from '../../../core/query/compile';
import { queryError, type Term } from '../../../core/query/parse';
import { parsePeriod } from '../../../core/values/dates';
import { EXPUNGED, FLAGS } from '../facts/flags';
import { SpamGroup } from '../groups/spam-group';
import { COLUMNS, type MailRow } from './row';
import { headSieveFor, htmlSieveFor } from './sieve';

type Test = (row: MailRow) => boolean;

const HEAD_COLUMNS: typeof COLUMNS = ['from', 'to', 'cc', 'subject', 'list', 'id'];

const flagged =
  (flag: number): Test =>
  (row) =>
    (row.flags & flag) > 0;

const STATES: Record<string, Test> = {
  unread: (row) => !(row.flags & FLAGS.read),
  read: flagged(FLAGS.read),
  flagged: flagged(FLAGS.flagged),
  starred: flagged(FLAGS.flagged),
  answered: flagged(FLAGS.answered),
  replied: flagged(FLAGS.answered),
  deleted: flagged(FLAGS.deleted),
  draft: flagged(FLAGS.draft),
  expunged: flagged(EXPUNGED),
  spam: ({ letter }) => SpamGroup.find(letter.part.head).some(({ spam }) => spam),
};

const HOLDINGS: Record<string, Test> = {
  attachment: (row) => row.hasAttachment,
  attachments: (row) => row.hasAttachment,
  html: ({ letter }) => letter.content.htmlParts.some(({ type }) => type === 'text/html'),
  problem: (row) => row.notes.length > 0,
};

function oneOf(tests: Record<string, Test>, { name, value, position }: Term): Test {
  const known = Object.keys(tests);
  if (known.includes(value.toLowerCase())) return tests[value.toLowerCase()];
  const hint = suggestion(value, known) || ` There are ${known.join(', ')}.`;
  throw queryError(`There is no "${name}:${value}"`, position, hint);
}

function dateOf({ value, position }: Term): number {
  const period = parsePeriod(value);
  if (!period) throw queryError(`"${value}" is not a date such as 2024/03/31`, position);
  return period.start;
}

function sizeOf({ value, position }: Term): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?)([kmg]?)b?$/i.exec(value) ?? [];
  if (!amount) throw queryError(`"${value}" is not a size such as 500K or 5M`, position);
  return Number(amount) * 1024 ** (unit ? 'kmg'.indexOf(unit.toLowerCase()) + 1 : 0);
}

function sized(operator: keyof typeof COMPARISONS, term: Term): Test {
  const size = sizeOf(term);
  return ({ entry }) => COMPARISONS[operator](entry.bytes.size, size);
}

/** `label=` names a label by its whole path, `label:` by any of its parts. Both take in those below it. */
function labelled(term: Term): Test {
  if (term.value === '') return ({ facts }) => facts.labels.length === 0;
  const exact = term.operator !== ':';
  // Gmail writes a hyphen for a blank.
  const plain = (label: string): string => `/${exact ? label : label.replace(/ /g, '-')}/`.toLowerCase();
  const wanted = plain(term.value);
  const fits = term.regex
    ? holds(term)
    : (label: string): boolean => (exact ? plain(label).startsWith(wanted) : plain(label).includes(wanted));
  return ({ facts }) => facts.labels.some(fits) !== (term.operator === '!=');
}

/** Whether one of these columns, which come from the head, holds the term. */
function inHead(term: Term, names: (typeof COLUMNS)[number][]): Test {
  const [test, mayHold] = [holds(term), headSieveFor(term)];
  const columns = names.map((name) => COLUMNS.indexOf(name));
  return (row) =>
    mayHold(row.letter.part.rawHead, row.facts.id !== 0) &&
    columns.some((column) => anyValue(row.cell(column), test));
}

function inBody(term: Term): Test {
  const [test, mayHold] = [holds(term), htmlSieveFor(term)];
  return ({ letter }) => letter.content.holds(test, mayHold);
}

function anywhere(term: Term): Test {
  const test = holds(term);
  const [headHolds, bodyHolds] = [inHead(term, HEAD_COLUMNS), inBody(term)];
  // Dates, sizes and counts are costly to write out, and cannot hold a word.
  const figures = term.regex || /^[\dtz:.-]+$/i.test(term.value);
  const others = COLUMNS.flatMap((name, at) =>
    HEAD_COLUMNS.includes(name) || (!figures && /date|size|attachments/.test(name)) ? [] : at,
  );
  return (row) =>
    headHolds(row) || others.some((column) => anyValue(row.cell(column), test)) || bodyHolds(row);
}

/** Compares the index's dates as numbers. Undefined for what is left to the `date` column. */
function dated({ operator, value, regex }: Term): Test | undefined {
  const period = !regex && /^\d{4}(-|$)/.test(value) && parsePeriod(value);
  if (!period || operator === ':' || operator === '!=') return undefined;
  const { start, end } = period;
  const from = operator === '>' ? end : operator.startsWith('<') ? -Infinity : start;
  const to = operator === '<' ? start : operator.startsWith('>') ? Infinity : end;
  return ({ facts: { date } }) => date >= from && date < to;
}

const TERMS: Record<string, (term: Term) => Test> = {
  body: inBody,
  filename(term) {
    const test = holds(term);
    return ({ letter }) => letter.content.attached.some(({ name }) => test(name));
  },
  header(term) {
    const test = holds(term);
    return ({ letter }) => letter.part.head.fields.some((field) => test(`${field.name}: ${field.decoded}`));
  },
  label: labelled,
  in: labelled,
  is: (term) => oneOf(STATES, term),
  has: (term) => oneOf(HOLDINGS, term),
  before(term) {
    const edge = dateOf(term);
    return ({ facts }) => facts.date < edge;
  },
  after(term) {
    const edge = dateOf(term);
    return ({ facts }) => facts.date >= edge;
  },
  larger: (term) => sized('>', term),
  smaller: (term) => sized('<', term),
};

/** The terms that mail has beside its columns, spelled as in Gmail. */
export function mailMatcher(term: Term): Test | undefined {
  const { operator } = term;
  const name = term.name?.toLowerCase();
  if (name === undefined) return anywhere(term);
  if (name === 'size' && operator in COMPARISONS) return sized(operator as keyof typeof COMPARISONS, term);
  if (name === 'date') return dated(term);
  const column = HEAD_COLUMNS.find((one) => one === name);
  if (column) return operator === ':' && term.value !== '' ? inHead(term, [column]) : undefined;
  if (!Object.hasOwn(TERMS, name)) return undefined;
  if (operator === ':' || (TERMS[name] === labelled && /^!?=$/.test(operator))) return TERMS[name](term);
  throw queryError(`"${name}" takes a colon, as in ${name}:${term.value}`, term.position);
}
