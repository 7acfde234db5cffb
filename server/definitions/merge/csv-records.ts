/** Writes the records of a merge in the syntax of ours. A cell keeps the bytes that it has in its version wherever it can. */
import type { Resolution, Version } from '../../../shared/merge-requests';
import { TieError } from '../../base/errors';
import { type Field, joinFields, makeField, splitFields } from '../../formats/csv/fields';
import type { CsvFormat } from '../../formats/csv/format';
import type { CsvTable } from '../../formats/csv/table';
import { encodeFor, unitsOf } from '../../storage/text/encoding';
import { eachVersion, type Versions } from '../../views/merge/lineup';
import { type Decide, type MergedColumn, type MergedRow, versionOf, winnerOf } from '../../views/merge/merge';

/** A line above the header, in the units of its `source`. */
interface Title {
  source: Version;
  text: string;
  lineBreak: string;
}

/** Each record is in the units of ours, and ends with a line break. */
export class CsvRecords {
  readonly format: CsvFormat;
  private readonly titleCounts: Versions<number>;
  private readonly firstRows: Versions<number>;
  private readonly isSpelledAsOurs: Versions<boolean>;

  constructor(private readonly tables: Versions<CsvTable>) {
    this.format = tables.ours.file.format;
    this.firstRows = eachVersion((version) => tables[version].file.count - tables[version].size);
    this.titleCounts = eachVersion((version) =>
      Math.max(0, this.firstRows[version] - Number(tables[version].hasHeader)),
    );
    this.isSpelledAsOurs = eachVersion((version) => tables[version].spelling === tables.ours.spelling);
  }

  private stored(version: Version, record: number): { text: string; lineBreak: string } {
    const { file } = this.tables[version];
    const units = unitsOf(file.entry(record).bytes, file.format.detected.encoding);
    const ending = file.format.lexer.endingBefore(units);
    const own = version === 'ours' && ending.replaceAll('\x1a', '');
    return { text: units.slice(0, units.length - ending.length), lineBreak: own || this.format.lineBreak };
  }

  private decoded(version: Version, units: string): string {
    return this.tables[version].file.format.detected.encoding.decode(units);
  }

  private recoded(version: Version, units: string): string {
    const { encoding } = this.tables[version].file.format.detected;
    if (encoding.name === this.format.detected.encoding.name) return units;
    if (!encoding.valid(units))
      throw new TieError(`Cannot merge: ${version} has bytes that are not ${encoding.name}.`);
    return encodeFor('the merged file', this.format.detected.encoding, encoding.decode(units));
  }

  /** The lines above the header are merged as one text. */
  titles(decide: Decide): string[] {
    const lines = eachVersion((version) => this.titlesOf(version));
    const values = eachVersion((version) =>
      lines[version].map(({ source, text }) => this.decoded(source, text)).join('\n'),
    );
    const from =
      winnerOf(values) ??
      versionOf(decide({ id: 'titles', kind: 'titles', place: 'the lines above the table', values }));
    return lines[from].map(({ source, text, lineBreak }) => this.recoded(source, text) + lineBreak);
  }

  /** A `sep=` line names the separator, so a version with another separator than ours takes the line of ours, if any. */
  private titlesOf(version: Version): Title[] {
    const linesOf = (source: Version): Title[] =>
      Array.from({ length: this.titleCounts[source] }, (_, record) => ({
        source,
        ...this.stored(source, record),
      }));
    const { dialect, layout } = this.tables[version].file.format;
    if (dialect.separator === this.format.dialect.separator) return linesOf(version);
    return [
      ...linesOf('ours').slice(0, this.format.layout.declared),
      ...linesOf(version).slice(layout.declared),
    ];
  }

  header(columns: MergedColumn[]): string[] {
    if (!this.tables.ours.hasHeader || columns.length === 0) return [];
    const records = eachVersion((version) => this.firstRows[version] - 1);
    const from = records.ours < 0 ? 'theirs' : 'ours';
    return [this.compose(records, columns, { from, cells: [...columns.map(({ name }) => name), undefined] })];
  }

  row(columns: MergedColumn[], row: MergedRow): string {
    const records = eachVersion((version) => this.firstRows[version] + row.places[version]);
    return this.compose(records, columns, row);
  }

  private compose(
    records: Versions<number>,
    columns: MergedColumn[],
    { from, cells }: Omit<MergedRow, 'places'>,
  ): string {
    const { text, lineBreak } = this.stored(from, records[from]);
    const hasSameColumns =
      columns.length === this.tables[from].columns.length &&
      columns.every(({ places }, at) => places[from] === at);
    if (hasSameColumns && this.isSpelledAsOurs[from] && cells.every((source) => source === from))
      return text + lineBreak;

    const split: Partial<Versions<Field[]>> = {};
    const fieldsOf = (version: Version): Field[] => {
      split[version] ??= splitFields(
        this.tables[version].file.format.lexer,
        this.stored(version, records[version]).text,
      );
      return split[version];
    };
    const fieldAt = (source: Resolution | undefined, column: MergedColumn): Field | undefined => {
      if (typeof source === 'object') return this.typed(source.text);
      const field = source && fieldsOf(source)[column.places[source]];
      return source && field ? this.taken(source, field) : undefined;
    };
    const further = cells.at(-1);
    const fields = columns.map((column, at) => fieldAt(cells[at], column));
    if (typeof further === 'string')
      fields.push(
        ...fieldsOf(further)
          .slice(this.tables[further].columns.length)
          .map((field) => this.taken(further, field)),
      );
    // A row that was too short, as an empty line is, gains no empty cells.
    const isShort = fieldsOf(from).length < this.tables[from].columns.length;
    while (isShort && fields.length > fieldsOf(from).length && !fields.at(-1)?.raw) fields.pop();
    return (
      joinFields(
        this.format.lexer,
        fields.map((field) => field ?? this.typed('')),
      ) + lineBreak
    );
  }

  private typed(text: string): Field {
    this.tables.ours.checkValue(0, text);
    return makeField(
      this.format.lexer.syntax,
      encodeFor('the merged file', this.format.detected.encoding, text),
    );
  }

  private taken(version: Version, field: Field): Field {
    if (this.isSpelledAsOurs[version]) return field;
    this.tables.ours.checkValue(0, this.decoded(version, field.content));
    return makeField(this.format.lexer.syntax, this.recoded(version, field.content), field.padding);
  }
}
