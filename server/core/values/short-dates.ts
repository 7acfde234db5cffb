import { copyText } from '../row';

const SHORT_DATE = /^(\d\d)([-/.])(?:0[1-9]|1[0-2])\2(0[1-9]|[12]\d|3[01])(?!\d)/;
const PERIOD_EDGES = ['01', '30', '31'];

/**
 * Looks for signs that dates such as 24-03-05 start with the year. No single one can show that, but a column has more
 * different days than years.
 */
export class ShortDates {
  private readonly firsts = new Set<string>();
  private readonly lasts = new Set<string>();
  private hasOthers = false;
  private first?: string;

  add(text: string): void {
    const parts = this.hasOthers ? null : SHORT_DATE.exec(text);
    this.hasOthers = !parts;
    if (!parts) return;
    this.first ??= copyText(text);
    this.firsts.add(copyText(parts[1]));
    this.lasts.add(copyText(parts[3]));
  }

  /** One of the dates, if they may start with the year. Figures for the first or the last day of a period are no such sign. */
  get doubtful(): string | undefined {
    const { firsts, lasts, hasOthers } = this;
    const isPeriodic = [...firsts].every((figure) => PERIOD_EDGES.includes(figure));
    return !hasOthers && !isPeriodic && lasts.size > firsts.size ? this.first : undefined;
  }

  get findings(): number {
    return this.firsts.size + this.lasts.size + Number(this.hasOthers);
  }
}
