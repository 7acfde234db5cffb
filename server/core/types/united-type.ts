import { isDeepStrictEqual } from 'node:util';
import type { ColumnReading } from '../../../shared/grid-requests';
import type { Problem } from '../row';
import { ColumnSurvey } from '../values/survey';
import { ColumnType, type TypeFacts } from './column-type';

/** The way that all the types show which are sure of one, if they agree. */
function agreed<Key extends 'decimal' | 'order'>(types: ColumnType[], key: Key): ColumnReading[Key] {
  const ways = new Set(types.map(({ facts }) => (facts.guessed === key ? undefined : facts.shown[key])));
  ways.delete(undefined);
  return ways.size === 1 ? [...ways][0] : undefined;
}

/**
 * What one source has settled holds for those of the same dialect that leave it open, as for a month's statement
 * that ends before the 13th.
 */
function settledByOthers(types: ColumnType[]): ColumnType[] {
  const [other, continental] = [false, true].map((wanted) => {
    const alike = types.filter(({ facts }) => facts.isContinental === wanted && !facts.hasTrueNumbers);
    const signed = alike.filter(({ facts }) => !facts.hasOnlyCredits).map(({ reading }) => reading.negative);
    return { decimal: agreed(alike, 'decimal'), order: agreed(alike, 'order'), negative: only(signed) };
  });
  return types.map((type) => {
    const { guessed, shown, isContinental, hasOnlyCredits } = type.facts;
    const { decimal, order, negative } = isContinental ? continental : other;
    if (type.parts) return type;
    return type.readAs({
      decimal: guessed === 'decimal' || !shown.decimal ? decimal : undefined,
      order: guessed === 'order' || !shown.order ? order : undefined,
      negative: hasOnlyCredits ? negative : undefined,
    });
  });
}

/** The one value that is given, if no other is. */
export function only<T>(values: (T | undefined)[]): T | undefined {
  const different = new Set(values.filter((value) => value !== undefined));
  return different.size === 1 ? [...different][0] : undefined;
}

/** A figure sees the currencies in the cells by itself, but a number that was worked out no longer shows its own. */
function unitNotes(all: TypeFacts[]): Problem[] {
  const units = new Set(all.flatMap(({ unit }) => unit ?? []));
  const message = `Amounts in different units are mixed: ${[...units].join(', ')}.`;
  return units.size > 1 && all.some(({ unit, hasTrueNumbers }) => unit && hasTrueNumbers)
    ? [{ code: 'caveat', message }]
    : [];
}

/** The type of a column that shows the cells of several tables, each of which is read as its own table spells it. */
export function unitedType(given: ReadonlyMap<object, ColumnType>, notes: Problem[] = []): ColumnType {
  const types = settledByOthers([...given.values()]);
  const filled = types.filter(({ kind }) => kind !== 'empty');
  const all = (filled.length ? filled : types).map(({ facts }) => facts);
  const evidence = types.flatMap((type) => type.evidence);
  const kind =
    only(all.map((facts) => facts.kind)) ?? ColumnSurvey.kindOfAll(evidence.map(({ survey }) => survey));
  const [marks, orders] = [all.map(({ shown }) => shown.decimal), all.map(({ shown }) => shown.order)];
  const decimal = only(marks) ?? only(all.map(({ numberStyle }) => numberStyle.decimal)) ?? '.';
  const order = only(orders) ?? only(all.map(({ dateStyle }) => dateStyle.order)) ?? 'year';
  const negative = only(all.map(({ numberStyle }) => numberStyle.negative)) ?? 'debit';
  const language = all.find(({ dateStyle }) => dateStyle.language)?.dateStyle.language;
  const signs = new Set(all.flatMap((facts) => facts.signs));
  signs.delete(decimal);
  const facts: TypeFacts = {
    kind,
    numberStyle: { decimal, negative },
    dateStyle: { order, language },
    shown: { decimal: marks.some(Boolean) ? decimal : undefined, order: only(orders) },
    guessed: all.find(({ guessed }) => guessed)?.guessed,
    unit: only(all.map(({ unit }) => unit)),
    hasCodes: all.some(({ hasCodes }) => hasCodes),
    notes: [...notes, ...unitNotes(all), ...(all.find((one) => one.notes.length > 0)?.notes ?? [])],
    onlyText: all.every(({ onlyText }) => onlyText),
    onlyNumbers: all.every(({ onlyNumbers }) => onlyNumbers),
    signs: [...signs],
    isContinental: only(all.map(({ isContinental }) => isContinental)),
  };
  const stylesOf = ({ numberStyle, dateStyle }: TypeFacts): unknown =>
    kind === 'date' ? [dateStyle.order, dateStyle.language] : [numberStyle.decimal, numberStyle.negative];
  const isUniform = filled.every(
    (type) => type.readsAsStored && isDeepStrictEqual(stylesOf(type.facts), stylesOf(facts)),
  );
  const parts = new Map(Array.from(given.keys(), (table, at) => [table, types[at]]));
  return new ColumnType(facts, evidence, isUniform ? undefined : parts);
}
