import { cellText } from '../../../../shared/cell-text';
import type { Place } from '../../../../shared/grid-requests';
import type { Cell } from '../../../../shared/table';
import { element } from '../../common/dom';
import { report, reportAndMend } from '../../common/host';
import type { Grid } from '../grid';
import { withBreaksOf } from '../model/line-breaks';
import { ACTIVE_CELL } from './painter';

interface Session {
  place: Place;
  /** Arrow keys move the caret. Where typing began the edit, they end it, as in a spreadsheet. */
  amending: boolean;
  /** The text that the tie refused. It is not offered again just because the focus moved. */
  refused?: string;
}

const MAX_WIDTH = 600;

/**
 * The text box that has the focus whenever the grid does. It lies unseen over the active cell, so that the
 * first key, of an input method too, is already typed into the editor.
 */
export class CellEditor {
  readonly input = element('textarea', {
    class: 'cell-input idle',
    rows: 1,
    spellcheck: 'false',
    autocomplete: 'off',
    autocapitalize: 'off',
    'aria-controls': 'grid',
  });
  private session?: Session;

  constructor(private readonly grid: Grid) {
    const { input } = this;
    grid.node.append(input);
    input.addEventListener('compositionstart', () => this.open(false));
    input.addEventListener('input', () => {
      if (this.session || input.value) this.open(false);
      this.place();
    });
    input.addEventListener('blur', () => input.value !== this.session?.refused && this.commit());
    grid.canvas.onDidDraw(() => this.place());
    grid.selection.onDidChange(() => this.place());
    grid.sheet.onWillShow(() => this.commit());
    grid.sheet.onDidChange(() => this.place());
    this.place();
  }

  get editing(): boolean {
    return this.session !== undefined;
  }

  get amending(): boolean {
    return this.session?.amending ?? false;
  }

  /** Edits what the active cell holds. False if it has several values, which need the record pane. */
  async amend(): Promise<boolean> {
    const { sheet, selection, layout } = this.grid;
    if (this.session) return (this.session.amending = true);
    const { active } = selection;
    const column = layout.columns[active.column];
    const known = sheet.cell(active.row, column);
    const cell = known === undefined ? (await sheet.fetchRow(active.row))[column] : known;
    if (Array.isArray(cell) || this.input.readOnly) return false;
    if (selection.active === active && !this.session) this.open(true, cellText(cell));
    return true;
  }

  breakLine(): void {
    // Unlike setting the value, this keeps the text box's own undo steps.
    document.execCommand('insertText', false, '\n');
  }

  cancel(): void {
    this.session = undefined;
    this.input.value = '';
    this.input.classList.add('idle');
    this.place();
  }

  commit(): void {
    const { session, grid } = this;
    if (!session) return;
    const { row } = session.place;
    const column = grid.layout.columns[session.place.column];
    const typed = this.input.value;
    const old = grid.sheet.cell(row, column);
    const value: Cell = withBreaksOf(cellText(old), typed);
    this.cancel();
    if (old !== undefined && !Array.isArray(old) && value === cellText(old)) return;
    const { id } = grid.sheet;
    grid.trail.mark();
    grid.sheet
      .store(row, column, value)
      .catch(async (error) => {
        const back = !this.session && id === grid.sheet.id;
        if (back) {
          grid.goTo(session.place);
          this.open(true, typed).refused = typed;
        }
        if ((await reportAndMend(error)) && this.session?.refused === this.input.value) this.commit();
      })
      .catch(report);
  }

  private open(amending: boolean, text?: string): Session {
    if (this.session) return this.session;
    const { input, grid } = this;
    const session = (this.session = { place: grid.selection.active, amending });
    if (text !== undefined) input.value = text;
    input.classList.remove('idle');
    grid.canvas.reveal(session.place);
    this.place();
    return session;
  }

  /** Lays the box over its cell. It grows with its text, and stays within the grid. */
  private place(): void {
    const { input, session, grid } = this;
    const { sheet, layout, canvas } = grid;
    const place = session?.place ?? grid.selection.active;
    const outer = grid.node.getBoundingClientRect();
    const cell = canvas.rectOf(place);
    const name = layout.columns.length ? layout.label(layout.columns[place.column]) : 'Empty table';
    input.readOnly = !sheet.can('cells') || place.row >= sheet.length;
    input.setAttribute('aria-label', `${name}, row ${place.row + 1}`);
    if (session) input.removeAttribute('aria-activedescendant');
    else input.setAttribute('aria-activedescendant', ACTIVE_CELL);

    let { width, height } = cell;
    const { style } = input;
    if (session) {
      Object.assign(style, {
        width: `${width}px`,
        height: `${height}px`,
        whiteSpace: 'pre',
        overflow: 'hidden',
      });
      if (input.scrollWidth > input.clientWidth)
        width = Math.max(width, Math.min(MAX_WIDTH, input.scrollWidth + 24));
      width = Math.min(width, outer.width);
      Object.assign(style, { width: `${width}px`, whiteSpace: '' });
      height = Math.min(outer.height * 0.7, Math.max(height, input.scrollHeight + 2));
      style.overflow = '';
    }
    const within = (start: number, size: number, room: number): string =>
      `${Math.max(0, Math.min(start, room - size))}px`;
    Object.assign(style, {
      left: within(cell.left - outer.left, width, outer.width),
      top: within(cell.top - outer.top, height, outer.height),
      width: `${width}px`,
      height: `${height}px`,
    });
  }
}
