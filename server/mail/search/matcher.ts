import { suggestion } from '../../base/suggest';
import type { Term } from '../../core/expression/tree';
import { COMPARISONS, equals, fitsWildcard, isOrder, type TextTest } from '../../core/query/comparisons';
import { anyValue } from '../../core/query/compile';
import { queryError } from '../../core/query/parse';
import type { Problem } from '../../core/row';
import { foldAccents } from '../../core/values/text';
import { SpamGroup } from '../message/groups/spam-group';
import { type AttachedPart, fileTypeOf } from '../message/mime/content';
import { EXPUNGED, FLAGS } from '../summary/flags';
import { withoutFlags } from '../summary/gmail-labels';
import { FURTHER_CELLS, FURTHER_COLUMNS, type MessageTable } from '../table/further-cells';
import { COLUMNS, type MailRow } from '../table/row';
import { HAS_FILES, lacksClues } from '../word-index/lookup';
import { cluesOf } from '../word-index/words';
import { hasUnreadable, inAttachments } from './content';
import { DATE_TERMS, dated } from './dates';
import { hasOwnLabels, hasSystemLabel, inCategory, inFolderOrLabel, labelled, liesIn } from './labels';
import { headPrefilterFor, htmlPrefilterFor } from './prefilters';
import { hasWildcards, holdsText } from './text';

type Test = (row: MailRow) => boolean;

const PEOPLE: typeof COLUMNS = ['from', 'to', 'cc'];
const HEAD_COLUMNS: typeof COLUMNS = [...PEOPLE, 'subject', 'list', 'id'];

export const FILE_HINT = ' For attachments, write filetype:pdf or filename:invoice.';

const flagged =
  (flag: number): Test =>
  (row) =>
    (row.flags & flag) > 0;

const IS_TERMS: Record<string, Test> = {
  unread: (row) => !(row.flags & FLAGS.read),
  read: flagged(FLAGS.read),
  flagged: flagged(FLAGS.flagged),
  starred: flagged(FLAGS.flagged),
  answered: flagged(FLAGS.answered),
  replied: flagged(FLAGS.answered),
  deleted: flagged(FLAGS.deleted),
  draft: flagged(FLAGS.draft),
  expunged: flagged(EXPUNGED),
  important: hasSystemLabel('important'),
  sent: liesIn('sent'),
  spam: (row) => liesIn('spam')(row) || SpamGroup.find(row.parsedMessage.part.head).some(({ spam }) => spam),
};

const HAS_TERMS: Record<string, Test> = {
  attachment: (row) => row.hasAttachment,
  attachments: (row) => row.hasAttachment,
  html: ({ parsedMessage }) => parsedMessage.content.htmlParts.some(({ type }) => type === 'text/html'),
  list: (row) => anyValue(row.cell(COLUMNS.indexOf('list')), (name) => name !== ''),
  userlabels: hasOwnLabels,
  nouserlabels: (row) => !hasOwnLabels(row),
  problem: (row) => row.notes.length > 0,
  unreadable: hasUnreadable,
};

function oneOf(tests: Record<string, Test>, { name, value, position }: Term, more = ''): Test {
  const known = Object.keys(tests);
  if (known.includes(value.toLowerCase())) return tests[value.toLowerCase()];
  const hint = suggestion(value, known) || ` There are ${known.join(', ')}.${more}`;
  throw queryError(`There is no "${name}:${value}"`, position, hint);
}

function sizeOf({ value, position }: Term): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?)([kmg]?)b?$/i.exec(value) ?? [];
  if (!amount) throw queryError(`"${value}" is not a size such as 500K or 5M`, position);
  return Number(amount) * 1024 ** (unit ? 'kmg'.indexOf(unit.toLowerCase()) + 1 : 0);
}

function sized(operator: keyof typeof COMPARISONS, term: Term): Test {
  const size = sizeOf(term);
  return (row) => COMPARISONS[operator](row.size, size);
}

/** Outlook writes Ann Smith as "Smith, Ann", so a full name is sought both ways. */
function holdsName(term: Term): TextTest {
  const asTyped = holdsText(term);
  const name = term.regex ? null : /^([\p{L}.' -]+) ([\p{L}'-]+)$/u.exec(term.value);
  if (!name) return asTyped;
  const reversed = holdsText({ ...term, value: `${name[2]}, ${name[1]}` });
  return (text) => asTyped(text) || reversed(text);
}

/** A test of text that the search index holds. It is not made where that shows that the term's words are missing. */
function indexed(testFor: (term: Term) => Test): (term: Term) => Test {
  return (term) => {
    const [test, lacks] = [testFor(term), lacksClues(cluesOf(term))];
    return (row) => !lacks(row) && test(row);
  };
}

/** The same for a test that only a message with attached parts can pass. */
function ofFiles(test: Test): Test {
  const hasNone = lacksClues([HAS_FILES]);
  return (row) => !hasNone(row) && test(row);
}

/** Whether one of these columns, which come from the head, holds the term. */
function inHead(term: Term, names: (typeof COLUMNS)[number][]): Test {
  const test = names.every((name) => PEOPLE.includes(name)) ? holdsName(term) : holdsText(term);
  const mayHold = headPrefilterFor(term);
  const columns = names.map((name) => COLUMNS.indexOf(name));
  return (row) =>
    mayHold(row.parsedMessage.part.rawHead, row.summary.id !== 0) &&
    columns.some((column) => anyValue(row.cell(column), test));
}

function inBody(term: Term): Test {
  const [test, mayHold] = [holdsText(term), htmlPrefilterFor(term)];
  return ({ parsedMessage }) => parsedMessage.content.holds(test, mayHold);
}

/** Whether a label passes that is more than a flag. Messages share their labels, so each set is tested once. */
function inLabels(test: TextTest): Test {
  const known = new WeakMap<readonly string[], boolean>();
  return ({ summary: { labels } }) => {
    const passes = known.get(labels) ?? anyValue(withoutFlags(labels), test);
    known.set(labels, passes);
    return passes;
  };
}

function anywhere(term: Term): Test {
  const test = holdsText(term);
  const [headHolds, bodyHolds] = [inHead(term, HEAD_COLUMNS), inBody(term)];
  // Dates, sizes and counts are costly to write out, and cannot hold a word.
  const mayBeNumber = term.regex || /^[\dtz:.-]+$/i.test(term.value);
  const figures = mayBeNumber ? [COLUMNS.indexOf('date'), COLUMNS.indexOf('size')] : [];
  const [labelsHold, lacks] = [inLabels(test), lacksClues(cluesOf(term))];
  const messageHolds: Test = (row) =>
    headHolds(row) || bodyHolds(row) || (mayBeNumber && test(String(row.attachmentCount)));
  return (row) =>
    labelsHold(row) ||
    figures.some((column) => anyValue(row.cell(column), test)) ||
    (!lacks(row) && messageHolds(row));
}

function withPerson(term: Term): Test {
  const test = holdsName(term);
  const isNamed = inHead(term, PEOPLE);
  return (row) => isNamed(row) || test(row.parsedMessage.people('bcc'));
}

/** With a star, the pattern is for the whole name, so that `*.pdf` does not find `a.pdf.exe`. */
export function fileNameTest(term: Term): (name: string) => boolean {
  const fits = hasWildcards(term) ? fitsWildcard(term.value, true) : undefined;
  return fits ? (name) => fits(name) || fits(foldAccents(name)) : holdsText(term);
}

function inFileName(term: Term): Test {
  const test = fileNameTest(term);
  return ({ parsedMessage }) => parsedMessage.content.allAttached.some(({ name }) => test(name));
}

/** After a colon, the value is an ending, a MIME type or either half of one. After `=` it is just what `fileTypeOf` gives. */
export function fileTypeTest({ operator, value }: Term): (attached: AttachedPart) => boolean {
  const wanted = value.replace(/^\.|\/\*?$/g, '').toLowerCase();
  if (operator === '=') return (attached) => fileTypeOf(attached) === wanted;
  return (attached) => {
    const { type } = attached.part;
    return [fileTypeOf(attached), type, ...type.split('/')].includes(wanted);
  };
}

/** With `=` it finds the messages of a bar in the overview, which counts an attached message as one file. */
function withFileType(term: Term): Test {
  const test = fileTypeTest(term);
  const which = term.operator === '=' ? 'attached' : 'allAttached';
  return ({ parsedMessage }) => parsedMessage.content[which].some(test);
}

function inField(name: string): (term: Term) => Test {
  return (term) => {
    const test = holdsText(term);
    return ({ parsedMessage }) => parsedMessage.part.head.peek(name).some(({ decoded }) => test(decoded));
  };
}

const TERMS: Record<string, (term: Term, notes?: Problem[]) => Test> = {
  body: indexed(inBody),
  content: inAttachments,
  filename: indexed(inFileName),
  with: indexed(withPerson),
  header(term) {
    const test = holdsText(term);
    return ({ parsedMessage }) =>
      parsedMessage.part.head.fields.some((field) => test(`${field.name}: ${field.decoded}`));
  },
  filetype: (term) => ofFiles(withFileType(term)),
  sender: indexed(({ value }) => {
    const wanted = value.toLowerCase();
    return ({ parsedMessage }) => parsedMessage.sender === wanted;
  }),
  bcc: indexed(inField('bcc')),
  deliveredto: inField('delivered-to'),
  rfc822msgid: indexed(({ value }) => {
    const id = value.replace(/^<|>$/g, '').toLowerCase();
    return ({ parsedMessage }) => parsedMessage.id.toLowerCase() === id;
  }),
  label: labelled,
  in: (term) => (/^(anywhere|all)$/i.test(term.value) ? () => true : inFolderOrLabel(term)),
  category: inCategory,
  is: (term) => oneOf(IS_TERMS, term),
  has(term) {
    const test = oneOf(HAS_TERMS, term, FILE_HINT);
    return /^(attachments?|unreadable)$/i.test(term.value) ? ofFiles(test) : test;
  },
  larger: (term) => sized('>', term),
  smaller: (term) => sized('<', term),
  ...DATE_TERMS,
};

/** The names that mail has beside its columns. */
export const OPERATORS = Object.keys(TERMS);

/** In Gmail, "me" is the account's owner. As text it would find every Meyer and James. */
function checkNotMe({ name = '', value, spellings, position }: Term): void {
  if (spellings?.[0] === value && /^me$/i.test(value) && /^(from|to|cc|bcc|with|deliveredto)$/i.test(name))
    throw queryError('A mailbox does not say who "me" is', position, ' Type your address, or in:sent.');
}

/** `size:5M` means larger, as in Gmail, and `size:<5M` is taken too. */
function sizeTerm(term: Term): Test | undefined {
  const [, sign, value] = /^([<>]=?)?(.*)$/s.exec(term.value) ?? [];
  const operator = term.operator === ':' && !term.regex ? sign || '>' : term.operator;
  return operator in COMPARISONS && value
    ? sized(operator as keyof typeof COMPARISONS, { ...term, value })
    : undefined;
}

/** A term on one of the columns that are not shown by default. Each of several values is tested alone. */
function onFurtherColumn(term: Term, name: string, folder?: MessageTable): Test {
  const { operator, value, wildcard, position } = term;
  if (isOrder(operator)) throw queryError(`"${name}" holds text, and takes a colon or =`, position);
  const isWhole = operator !== ':' || value === '';
  let test = isWhole ? equals(term) : holdsText(term);
  if (isWhole && wildcard) test = fitsWildcard(value, true);
  const fits: Test = (row) => anyValue(FURTHER_CELLS[name](row, folder), test);
  if (operator === '!=') return (row) => !fits(row);
  return isWhole || name === 'thread' || name === 'text' ? fits : indexed(() => fits)(term);
}

/** The terms that mail has beside its columns, spelled as in Gmail. */
export function mailMatcher(term: Term, notes?: Problem[], folder?: MessageTable): Test | undefined {
  const { operator } = term;
  const name = term.name?.toLowerCase();
  if (name === undefined) return anywhere(term);
  if (name === 'size') return sizeTerm(term);
  if (name === 'date') return dated(term);
  if (operator === ':') checkNotMe(term);
  const column = HEAD_COLUMNS.find((one) => one === name);
  if (column)
    return operator === ':' && term.value !== '' ? indexed(() => inHead(term, [column]))(term) : undefined;
  const isOperator = OPERATORS.includes(name);
  if (FURTHER_COLUMNS.includes(name) && !(isOperator && operator === ':'))
    return onFurtherColumn(term, name, folder);
  if (!isOperator) return undefined;
  if (operator === ':' || (name === 'filetype' && operator === '=')) return TERMS[name](term, notes);
  if (/^(label|in)$/.test(name) && /^!?=$/.test(operator))
    return name === 'in' ? inFolderOrLabel(term) : labelled(term);
  throw queryError(`"${name}" takes a colon, as in ${name}:${term.value}`, term.position);
}
