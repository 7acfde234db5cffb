import type { Stats } from '../../../shared/grid-requests';
import { button, counted, element, icon } from '../common/dom';
import { reporting } from '../common/host';
import { listLeftOut } from './commands/filtering';
import type { Grid } from './grid';

function warning(text: string, title: string): HTMLElement {
  return element('span', { class: 'caveat', title }, icon('warning'), text);
}

function rowsInWords([first, ...others]: { row: number }[]): string {
  const row = `row ${(first.row + 1).toLocaleString()}`;
  return others.length > 0 ? `${row} and ${others.length.toLocaleString()} more` : row;
}

/** What the figures over these columns left out, and what else one should know before trusting them. */
export function caveatsOf(
  grid: Grid,
  { leftOut, units, totalRow, totalRows = totalRow ? [totalRow] : [], numbers }: Stats,
  columns: number[],
): HTMLElement[] {
  const caveats: HTMLElement[] = [];
  if (leftOut) {
    const title = 'These cells are not numbers or dates. Click to list their rows.';
    const list = reporting(() => listLeftOut(grid, columns));
    caveats.push(
      button({ class: 'caveat', title }, list, icon('warning'), `${counted(leftOut, 'cell')} left out`),
    );
  }
  if (units)
    caveats.push(warning(`Mixes ${units.join(', ')}`, 'The numbers are added up without conversion.'));
  if (!numbers) return caveats;
  const doubtful = totalRows.filter((one) => one.counted);
  const skipped = totalRows.filter((one) => !one.counted);
  if (doubtful.length > 0)
    caveats.push(
      warning(
        `Includes ${rowsInWords(doubtful)}, which may be a total`,
        'Select the other rows to leave it out.',
      ),
    );
  if (skipped.length > 0) {
    const title = 'It holds the sum of the rows above it, which would then count twice.';
    caveats.push(
      element(
        'span',
        { class: 'caveat', title },
        icon('info'),
        `Without the total in ${rowsInWords(skipped)}`,
      ),
    );
  }
  return caveats;
}
