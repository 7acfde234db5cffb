/** Gives JSON the values that cells stand for, whatever their spelling. */
import { type Cell, textOf } from '../../core/row';
import type { ColumnType } from '../../core/types/column-type';
import { isoDate } from '../../core/values/calendar';
import { isCode, isPhoneNumber } from '../../core/values/numbers';

const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i;

/** `json` says that the text is written as it is, so that a number keeps all its digits. A cell that cannot be read stays as it is. */
export function typedCell(cell: Cell, type: ColumnType | undefined): { cell: Cell; json?: string } {
  if (typeof cell !== 'string' || !type?.measure) return { cell };
  if (type.isMissing(textOf(cell))) return { cell: null };
  if (type.kind === 'number') {
    const digits =
      type.facts.hasCodes || isCode(cell) || isPhoneNumber(cell) ? undefined : type.decimal(cell);
    return digits !== undefined && JSON_NUMBER.test(digits) ? { cell: digits, json: digits } : { cell };
  }
  const time = type.kind === 'date' ? type.date(cell) : NaN;
  if (Number.isNaN(time)) return { cell };
  return { cell: type.hasZone(cell) ? isoDate(time, false) : isoDate(time, true).replace('Z', '') };
}
