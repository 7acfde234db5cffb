import type { Cell } from '../row';
import { ColumnSurvey } from '../values/survey';
import type { ColumnType } from './column-type';
import { factsOf } from './surveyed-type';

/**
 * Finds out how cells would be read if they stood alone in a file. A cell such as 1,250 needs another beside it that
 * shows the spelling, and a writer may have left all those behind.
 */
export class Reread {
  private readonly survey = new ColumnSurvey();

  /** The cells are spelled as `type` has it. */
  constructor(
    private readonly type: ColumnType,
    private readonly isContinental = false,
  ) {}

  add(cell: Cell): void {
    if (!this.isSettled) this.survey.add(cell);
  }

  get isSettled(): boolean {
    const { survey, type } = this;
    if (type.kind === 'date') return survey.orders.decided;
    // Any further amount may change which of CR and DR is taken as negative.
    return survey.marks.decided && !type.reading.negative;
  }

  get isMisread(): boolean {
    const { survey, type, isContinental } = this;
    const { decimal, order } = factsOf(survey, { name: '', isContinental }).shown;
    if (type.kind === 'date') return order !== undefined && order !== type.dateStyle.order;
    const signs = [survey.negative, type.numberStyle.negative];
    if (signs.includes('credit') && signs.includes('debit')) return true;
    return decimal !== undefined && decimal !== type.numberStyle.decimal;
  }
}
