import type { Search } from '../../../shared/table';
import { type Finder, finderFor } from '../../core/search';
import type { Encoding } from '../../storage/text/encoding';
import { reencode } from '../../storage/text/reencode';
import type { ColumnMap } from '../rewritten-row';
import { type Field, makeField } from './fields';
import type { Syntax } from './lexer';

/** A change to a record. Backups hold these, so their forms only ever grow. */
export type CsvRewrite =
  /** With `grow`, even an empty value lengthens a short row. */
  | { op: 'store'; columns: number[]; values: string[]; grow?: boolean }
  | { op: 'replace'; columns?: number[]; search: Search; replacement: string }
  | { op: 'spliceCells'; column: number; remove: number; values: string[] }
  | { op: 'insertColumn'; column: number; value: string }
  | { op: 'removeColumn'; column: number }
  | { op: 'moveColumn'; column: number; to: number };

/** A field, and whether it is unsaved. */
export type MarkedField = Field & { edited?: boolean };

/** What `rewriteFields` does to every record alike; undefined where that depends on the record. */
export function columnMapOf(rewrite: CsvRewrite): ColumnMap | undefined {
  if (rewrite.op === 'store') return (at) => rewrite.values[rewrite.columns.lastIndexOf(at)] ?? at;
  if (rewrite.op === 'replace' || rewrite.op === 'spliceCells') return undefined;
  const { column } = rewrite;
  const beforeRemoval = (at: number): number => (at < column ? at : at + 1);
  if (rewrite.op === 'removeColumn') return beforeRemoval;
  if (rewrite.op === 'moveColumn')
    return (at) => (at === rewrite.to ? column : beforeRemoval(at < rewrite.to ? at : at - 1));
  if (rewrite.value) return undefined;
  return (at) => {
    if (at === column) return '';
    return at < column ? at : at - 1;
  };
}

/** Changes `fields` in place, and says whether there was anything to change. */
export function rewriteFields(
  fields: MarkedField[],
  rewrite: CsvRewrite,
  syntax: Syntax,
  encoding: Encoding,
): boolean {
  const blank = fields.length === 1 && fields[0].raw === '';
  // A new field is quoted if all those around it are.
  const habit = (): Field['padding'] => (fields.every(({ padding }) => padding) ? ['', ''] : undefined);
  const make = (text: string, padding: Field['padding']): MarkedField => {
    const field: MarkedField = makeField(syntax, encoding.encode(text) ?? '', padding);
    field.edited = true;
    return field;
  };
  const store = (column: number, text: string, grow = false): boolean => {
    const old = fields.at(column);
    if (old ? encoding.decode(old.content) === text : text === '' && !grow) return false;
    const padding = old ? old.padding : habit();
    while (fields.length < column) fields.push(make('', padding));
    fields[column] = make(text, padding);
    if (syntax.aligned && !padding) fields[column].raw = /^ */.exec(old?.raw ?? '')![0] + fields[column].raw;
    return true;
  };
  const replace = (column: number, finder: Finder, replacement: string): boolean => {
    const { content, padding } = fields[column];
    const units = reencode(encoding, content, finder.replace(encoding.decode(content), replacement));
    if (units === undefined || units === content) return false;
    fields[column] = { ...makeField(syntax, units, padding), edited: true };
    return true;
  };
  switch (rewrite.op) {
    case 'store':
      return (
        rewrite.columns.filter((column, at) => store(column, rewrite.values[at], rewrite.grow)).length > 0
      );
    case 'replace': {
      const finder = finderFor(rewrite.search);
      const columns = (rewrite.columns ?? [...fields.keys()]).filter((column) => column < fields.length);
      return columns.filter((column) => replace(column, finder, rewrite.replacement)).length > 0;
    }
    case 'spliceCells':
      fields.splice(rewrite.column, rewrite.remove, ...rewrite.values.map((value) => make(value, habit())));
      return true;
    case 'insertColumn':
      if ((blank && !rewrite.value) || rewrite.column > fields.length) return false;
      fields.splice(rewrite.column, 0, make(rewrite.value, habit()));
      return true;
    case 'removeColumn':
      return !blank && fields.splice(rewrite.column, 1).length > 0;
    case 'moveColumn': {
      const { column, to } = rewrite;
      if (blank || Math.min(column, to) >= fields.length) return false;
      const gap: Field = { raw: '', content: '' };
      while (fields.length <= Math.max(column, to)) fields.push(gap);
      fields.splice(to, 0, ...fields.splice(column, 1));
      while (fields.at(-1) === gap) fields.pop();
      return true;
    }
  }
}
