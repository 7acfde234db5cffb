/** The cleanings that write dates or numbers in one form. Each cell is read as its own source spells it. */
import type { Area, ColumnReading } from '../../../shared/grid-requests';
import type { Cleaning } from '../../../shared/view-requests';
import { TieError } from '../../base/errors';
import type { Work } from '../../base/work';
import type { Table } from '../table';
import type { ColumnType } from '../types/column-type';
import { spellingOf } from '../values/numbers';
import { type Rewrite, rewriteCells, typesIn } from './cells';
import { DateForms } from './date-orders';
import { dateInForm, numberInForm } from './forms';
import type { Plan } from './plan';

/** The types that a rewriting has gone by. The user's `reading` takes the place of a guess at what is `atStake`. */
class UsedTypes {
  private readonly used = new Map<ColumnType, ColumnType>();

  constructor(
    private readonly atStake: 'order' | 'decimal',
    private readonly reading?: ColumnReading,
  ) {}

  use(type: ColumnType): ColumnType {
    const { used, reading } = this;
    if (!used.has(type))
      used.set(type, reading && type.guessed === this.atStake ? type.readAs(reading) : type);
    return used.get(type) ?? type;
  }

  /** The plan, with what they have assumed. */
  annotate(plan: Plan, notes: string[] = []): Plan {
    const types = [...this.used.values()];
    return {
      ...plan,
      notes: [...new Set([...plan.notes, ...notes, ...types.flatMap(({ note }) => note ?? [])])],
      guessed: types.some(({ guessed }) => guessed === this.atStake) ? this.atStake : undefined,
    };
  }
}

/** A column with two spellings may be misread, so the user is told before only some of its cells get another. */
function mixingNotes(
  table: Table,
  areas: Area[],
  types: ColumnType[],
  wanted: Pick<ColumnReading, 'decimal' | 'order'>,
): string[] {
  const key = wanted.decimal ? 'decimal' : 'order';
  const differs = ({ reading, guessed }: ColumnType): boolean =>
    !guessed && reading[key] !== undefined && reading[key] !== wanted[key];
  const rowsIn = (column: number): number =>
    areas.reduce((rows, { count, columns }) => rows + (columns.includes(column) ? count : 0), 0);
  const example = wanted.decimal ? '1.250' : '02/03/2024';
  return types.flatMap((type, column) =>
    differs(type) && rowsIn(column) < table.base.size
      ? `The other rows of "${table.columns[column]}" keep their spelling, so a value such as ${example} may be misread. Rewrite the whole column to avoid that.`
      : [],
  );
}

export function* rewriteDates(
  table: Table,
  areas: Area[],
  { form, reading, orders = {} }: Cleaning & { kind: 'dates' },
): Work<Plan> {
  const types = yield* typesIn(table, areas);
  const used = new UsedTypes('order', reading);
  const forms = new DateForms(table, (id) => orders[id] ?? reading?.order);
  yield* forms.survey(types, areas);
  const rewriteFor =
    (column: number): Rewrite =>
    (text, row) => {
      const own = types[column].at(row, column);
      const type = forms.covers(own) ? forms.typeFor(text, own) : used.use(own);
      return type && !type.onlyText ? dateInForm(text, type, form) : undefined;
    };
  const plan = used.annotate(
    yield* rewriteCells(table, areas, rewriteFor, 'no single day can be read there'),
    form === '2024-12-31'
      ? []
      : mixingNotes(table, areas, types, { order: form.startsWith('31') ? 'day' : 'month' }),
  );
  return forms.doubts.length > 0 ? { ...plan, guessed: 'order', doubts: forms.doubts } : plan;
}

export function* rewriteNumbers(
  table: Table,
  areas: Area[],
  { form, reading }: Cleaning & { kind: 'numbers' },
): Work<Plan> {
  const types = yield* typesIn(table, areas);
  const used = new UsedTypes('decimal', reading);
  const dropped = new Set<string>();
  const rewriteFor = (column: number): Rewrite => {
    let unit = '';
    return (text, row) => {
      const made = numberInForm(text, used.use(types[column].at(row, column)), form);
      const own = made === undefined ? '' : (spellingOf(text)?.unit ?? '');
      if (own && unit && own !== unit)
        throw new TieError(
          `"${table.columns[column]}" mixes ${unit} and ${own}, which plain numbers would not tell apart.`,
        );
      unit ||= own;
      if (own) dropped.add(own);
      return made;
    };
  };
  const plan = yield* rewriteCells(table, areas, rewriteFor, 'text or a code, and no number');
  return used.annotate(plan, [
    ...(dropped.size ? [`The unit is dropped: ${[...dropped].join(', ')}.`] : []),
    ...mixingNotes(table, areas, types, { decimal: form.at(-3) === ',' ? ',' : '.' }),
  ]);
}
