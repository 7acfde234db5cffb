import type { Cell } from '../../../shared/table';
import { confirm } from './asking';
import type { Grid } from './grid';

/** A line break, or a quote that would be read as the start of a quoted cell. */
const NEEDS_QUOTES = /[\r\n]|^ *"(?:[^"]|"")*(?:" *)?$/;

/** Asks once before an edit brings quotes into a file that has none: the program that reads it may not know them. */
export function askBeforeQuoting({ sheet, title }: Grid): void {
  let agreed = false;
  sheet.beforeStoring = async (values) => {
    const { unquoted, separator } = sheet.base.options;
    const needsQuotes = (value: Cell): boolean =>
      typeof value === 'string' && (value.includes(String(separator)) || NEEDS_QUOTES.test(value));
    if (agreed || !unquoted || !values.some(needsQuotes)) return;
    await confirm({
      question: `Put this value in quotes? ${title} has none so far.`,
      detail:
        'It holds a separator, a line break or a leading quote. Spreadsheets read quotes, but cut, awk and many database loaders do not.',
      action: 'Add Quotes',
    });
    agreed = true;
  };
}
