/** How a source finds the type of a column in its own cells, and notices when that may no longer hold. */
import { isDeepStrictEqual } from 'node:util';
import type { ColumnReading } from '../../../shared/grid-requests';
import { type Change, followRow } from '../../base/change';
import { scaleProgress, type Work } from '../../base/work';
import type { Readings } from '../column-reading';
import { findColumn } from '../columns';
import type { Row } from '../row';
import { checkUnchanged, type Table } from '../table';
import { ColumnSurvey } from '../values/survey';
import { ColumnType, type Evidence, firstText, type TypeFacts } from './column-type';

/** So many values decide the kind. */
const SAMPLE = 1000;
/** Where the sample is all whole numbers or the like, so many rows are searched for a value that shows more. */
const WIDER_SAMPLE = 20_000;
/** Up to this many changed rows are looked at one by one. For more, the column is surveyed again. */
const FEW = 200;

/** What is known of a column before its cells are seen. */
export interface Hints {
  name: string;
  /** It overrules the cells. */
  given?: ColumnReading;
  /** It settles what the cells leave open. */
  likely?: ColumnReading;
  isContinental?: boolean;
}

function doubtOf(
  { marks, orders, shortDates, unknownZone }: ColumnSurvey,
  facts: TypeFacts,
): string | undefined {
  if (facts.guessed === 'decimal') {
    const cause = marks.mixed ? 'both decimal marks occur, so ' : '';
    return `${cause}${marks.doubtful} can be read in two ways. "${facts.numberStyle.decimal}" is taken as the decimal mark.`;
  }
  if (facts.guessed === 'order' && !orders.isOpen)
    return `the year may come first, as in ${shortDates.doubtful}. The ${facts.dateStyle.order} is taken to come first.`;
  if (facts.guessed === 'order') {
    const cause = orders.mixed ? 'both orders occur, so ' : '';
    return `${cause}day and month cannot be told apart, as in ${orders.doubtful}. The ${facts.dateStyle.order} is taken to come first.`;
  }
  if (facts.kind !== 'date' || !unknownZone) return undefined;
  return `the zone ${unknownZone} is not known, so its times are compared as if they were in UTC.`;
}

export function factsOf(
  survey: ColumnSurvey,
  { name, given = {}, likely = {}, isContinental }: Hints,
): TypeFacts {
  const { marks, orders } = survey;
  const kind = given.as ?? survey.kind;
  // Cells that are numbers, and no text, settle the decimal mark unless the texts among them show another.
  const likelyMark = likely.decimal ?? (survey.hasTrueNumbers ? '.' : undefined);
  const usualMark = isContinental && !/^\D*0\./.test(marks.doubtful ?? '') ? ',' : '.';
  const usualOrder = isContinental || /^\d+[.-]/.test(orders.doubtful ?? '') ? 'day' : 'month';
  const decimal = given.decimal ?? marks.winner ?? likelyMark ?? usualMark;
  const order = given.order ?? orders.winner ?? likely.order ?? usualOrder;
  const dateStyle = { order, strict: given.order !== undefined, language: survey.language };
  const facts: TypeFacts = {
    kind,
    numberStyle: {
      decimal,
      strict: given.decimal !== undefined,
      negative: given.negative ?? survey.negative,
    },
    dateStyle,
    shown: {
      decimal:
        (given.decimal ?? marks.winner ?? marks.doubtful ?? survey.hasTrueNumbers) ? decimal : undefined,
      order: (given.order ?? orders.winner ?? orders.doubtful) ? order : undefined,
    },
    notes: [],
    onlyText: given.as === 'text',
    onlyNumbers: kind === 'number' && !survey.hasDates,
    hasTrueNumbers: survey.hasTrueNumbers,
    signs: [...survey.signs].sort(),
    unit: survey.units.size === 1 ? [...survey.units][0] : undefined,
    hasCodes: survey.hasCodes,
    hasOnlyCredits: !given.negative && survey.hasOnlyCredits,
    isContinental,
  };
  if (kind === 'number' && !given.decimal && marks.isOpen && (marks.mixed || !likelyMark))
    facts.guessed = 'decimal';
  const isOrderOpen = orders.isOpen || survey.shortDates.doubtful !== undefined;
  if (kind === 'date' && !(given.order ?? likely.order) && isOrderOpen) facts.guessed = 'order';
  const doubt = doubtOf(survey, facts);
  if (doubt) facts.notes.push({ code: 'assumed', message: `Column "${name}": ${doubt}` });
  return facts;
}

/** The survey of one column of a table, which follows the table's changes for as long as they leave its type alone. */
class Surveyed implements Evidence {
  readonly survey = new ColumnSurvey();
  isStale = false;
  type!: ColumnType;
  /** Where the sample ends, and where the search for a telling value did. */
  private sampleEnd = Infinity;
  private end = Infinity;
  /** The rows whose values first showed a spelling or a doubt. */
  private witnesses: number[] = [];
  /** So many more values of the sample may change before the majority could be another. */
  private slack = 0;

  constructor(
    private readonly table: Table,
    private readonly column: number,
    readonly hints: Hints,
  ) {}

  *read(): Work {
    const { table, survey } = this;
    let ballot: ColumnSurvey['ballot'];
    const visit = (row: Row, index: number): boolean => {
      if (index < this.sampleEnd) {
        this.add(row, index);
        if (survey.values >= SAMPLE) this.sampleEnd = index + 1;
        return true;
      }
      // Only a doubt about how to read the values makes the rest of them count.
      ballot ??= survey.ballot;
      const isOpen = ballot && !ballot.decided && !survey.hasTrueNumbers;
      if (isOpen && (ballot?.doubtful !== undefined || index < this.sampleEnd + WIDER_SAMPLE)) {
        this.add(row, index);
        return true;
      }
      this.end = index;
      return false;
    };
    yield* table.sweep(visit, { to: table.endless ? SAMPLE : undefined });
    if (table.endless) this.end = SAMPLE;
    this.slack = survey.lead / 2;
    this.type = new ColumnType(factsOf(survey, this.hints), [this]);
  }

  private add(own: Row, row: number): void {
    const { survey, column } = this;
    // JSON's 1.250 is shown as it is written, and is a number all the same.
    const number = Number(own.json?.(column));
    const cell = Number.isNaN(number) ? own.cell(column) : number;
    const { findings } = survey;
    if (row < this.sampleEnd) survey.add(cell);
    else if (typeof cell !== 'number' && /\D/.test(firstText(cell))) survey.weigh(firstText(cell));
    if (survey.findings > findings) this.witnesses.push(row);
  }

  /** Whether the type is sure to hold after these rows were replaced. */
  outlasts(change: Change & { kind: 'splice' }): boolean {
    const { row, removed, inserted } = change;
    if (row >= this.end) return true;
    const witnesses = this.witnesses.flatMap((witness) => followRow(witness, change) ?? []);
    if (row < this.sampleEnd) this.slack -= Math.max(removed, inserted);
    if (this.slack <= 0 || inserted > FEW || witnesses.length < this.witnesses.length) return false;
    this.witnesses = witnesses;
    this.end += inserted - removed;
    if (row < this.sampleEnd) this.sampleEnd += inserted - removed;
    for (let at = row; at < row + inserted; at++) this.add(this.table.row(at), at);
    this.slack = Math.min(this.slack, this.survey.lead / 2);
    return this.slack > 0 && isDeepStrictEqual(factsOf(this.survey, this.hints), this.type.facts);
  }
}

const surveysByTable = new WeakMap<Table, Map<number, Surveyed>>();

function surveysOf(table: Table): Map<number, Surveyed> {
  const known = surveysByTable.get(table);
  if (known) return known;
  const surveys = new Map<number, Surveyed>();
  let { size } = table;
  const follow = (change: Change): void => {
    const splice = asSplice(change, size, table.size);
    size = table.size;
    if (splice?.removed === 0 && splice.inserted === 0) return;
    for (const [column, surveyed] of surveys) {
      if (splice && surveyed.outlasts(splice)) continue;
      surveyed.isStale = true;
      surveys.delete(column);
    }
  };
  // Views ask whether a type is stale as soon as they hear of a change.
  table.changed.on(follow, { first: true });
  surveysByTable.set(table, surveys);
  return surveys;
}

/** Undefined where anything may have changed. */
function asSplice(change: Change, before: number, now: number): (Change & { kind: 'splice' }) | undefined {
  if (change.kind === 'splice') return change;
  if (change.kind === 'update')
    return now === before
      ? { kind: 'splice', row: change.row, removed: change.count, inserted: change.count }
      : undefined;
  const hasOnlyGrown = change.kind === 'status' && now >= before;
  return hasOnlyGrown ? { kind: 'splice', row: before, removed: 0, inserted: now - before } : undefined;
}

/** The type that a column's own cells show, unless the table's option `readings` overrules them. */
export function* surveyedType(table: Table, column: number, likely?: ColumnReading): Work<ColumnType> {
  const { columns, options } = table;
  const surveys = surveysOf(table);
  const known = surveys.get(column);
  if (known && isDeepStrictEqual(known.hints.likely, likely)) return known.type;
  const readings = Object.entries((options.readings as Readings) ?? {});
  const given = readings.find(([name]) => findColumn(columns, name) === column)?.[1];
  const isContinental = table.base.options.separator === ';';
  const surveyed = new Surveyed(table, column, { name: columns[column], given, likely, isContinental });
  const { revision } = table;
  yield* scaleProgress(surveyed.read(), 0, 0);
  checkUnchanged(table, revision);
  // Another reader may have been quicker, and only the survey that is kept is followed.
  const kept = surveys.get(column);
  if (kept && kept !== known) return kept.type;
  surveys.set(column, surveyed);
  return surveyed.type;
}
