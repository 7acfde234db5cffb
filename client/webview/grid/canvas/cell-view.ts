import type { FormatterResultWithHtml, FormatterResultWithText } from 'slickgrid';
import { cellText } from '../../../../shared/cell-text';
import type { Problem } from '../../../../shared/table';
import { element } from '../../common/dom';
import { readableText } from '../model/cell-format';
import type { Sheet } from '../model/sheet';

type Drawn = FormatterResultWithHtml | FormatterResultWithText;

/** More than a column can show. The record pane has the rest. */
const MAX_SHOWN = 500;
const MAX_VALUES = 30;
/** From this length on, a cell is likely to be cut off. */
const LONG = 40;

function oneLine(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.slice(0, MAX_SHOWN).replace(/\r\n|[\0-\x1f]/g, (found) => {
    if (found === '\t') return '→';
    return /[\r\n]/.test(found) ? '↵' : String.fromCharCode(0x2400 + found.charCodeAt(0));
  });
}

function explain(problems: Problem[]): string {
  return problems.map(({ message }) => message[0].toUpperCase() + message.slice(1)).join('\n');
}

function drawChange(old: string, now: string): Drawn {
  const html = element(
    'span',
    {},
    old && element('del', {}, oneLine(old)),
    ' ',
    now && element('ins', {}, oneLine(now)),
  );
  return {
    html,
    addClasses: 'differs',
    toolTip: `Old: ${old.slice(0, MAX_SHOWN)}\nNew: ${now.slice(0, MAX_SHOWN)}`,
  };
}

export function drawCell(sheet: Sheet, row: number, column: number, wraps: boolean): Drawn {
  const cell = sheet.cell(row, column);
  const cached = row < sheet.shown.size ? sheet.cache.get(row) : undefined;
  const problems = cached?.problems?.filter((problem) => problem.column === column) ?? [];
  const edited = cached?.edited === true || cached?.edited?.includes(column) || sheet.isTyped(row, column);
  const missing =
    cached?.problems?.length && column >= cached.cells.length && column < sheet.base.columns.length;
  const text = cellText(cell);
  const shown = readableText(sheet.base, column, cell);
  const needsToolTip = shown !== text || text.length > LONG || text.includes('\n');
  const change = cached?.change;
  const before = change?.before.find((one) => one.column === column);
  if (before) return drawChange(cellText(before.value), text);
  const marks = {
    addClasses: [change?.kind, edited && 'edited', problems.length && 'problem', missing && 'missing']
      .filter(Boolean)
      .join(' '),
    toolTip: explain(problems) || (needsToolTip ? text.slice(0, MAX_SHOWN) : ''),
  };
  if (!Array.isArray(cell)) return { ...marks, text: wraps ? shown.slice(0, MAX_SHOWN) : oneLine(shown) };
  const values = cell
    .slice(0, MAX_VALUES)
    .map((value) => element('span', { class: 'value' }, oneLine(value)));
  return { ...marks, html: element('span', {}, ...values.flatMap((value) => [value, ' '])) };
}

/** In a view, a row keeps the number that it has in the file. */
export function drawRowNumber(sheet: Sheet, row: number): Drawn {
  if (row >= sheet.size) return { text: '+', toolTip: 'Type here to add a row', addClasses: 'new' };
  const cached = sheet.cache.get(row);
  const number = cached?.origin ?? (sheet.id === sheet.base.id ? row : undefined);
  return {
    text: number === undefined ? '' : String(number + 1),
    addClasses: [cached?.edited && 'edited', cached?.problems?.length && 'problem'].filter(Boolean).join(' '),
    toolTip: explain(cached?.problems ?? []),
  };
}
