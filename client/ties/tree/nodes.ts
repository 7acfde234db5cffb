import type { Cell } from '../../../shared/table';
import type { DefinitionsFile } from '../definitions-files';
import type { LiveTie } from '../live-tie';

/** No node has more children than this. */
export const PAGE = 100;

export interface RowNode {
  kind: 'row';
  tie: LiveTie;
  row: number;
  cells: Cell[];
}

export interface CellNode extends Omit<RowNode, 'kind'> {
  kind: 'cell';
  column: number;
}

export type TreeNode =
  | { kind: 'file'; file: DefinitionsFile }
  | { kind: 'tie'; tie: LiveTie }
  | { kind: 'range'; tie: LiveTie; row: number; count: number }
  | RowNode
  | CellNode
  /** The next page of an endless tie. */
  | { kind: 'more'; tie: LiveTie }
  | { kind: 'problem'; message: string; file: DefinitionsFile };

/** Cuts more than a page of rows into at most a page of round ranges. */
export function rangesOf(row: number, count: number): { row: number; count: number }[] {
  let step = PAGE;
  while (count > step * PAGE) step *= PAGE;
  return Array.from({ length: Math.ceil(count / step) }, (_, at) => ({
    row: row + at * step,
    count: Math.min(step, count - at * step),
  }));
}
