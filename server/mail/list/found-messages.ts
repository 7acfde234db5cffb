import type { ListOptions } from '../../../shared/mail-requests';
import type { Change } from '../../base/change';
import type { Work } from '../../base/work';
import type { ChunkWork } from '../../core/chunks/block';
import { termsOf } from '../../core/expression/tree';
import { compileQuery } from '../../core/query/compile';
import { parseForTable } from '../../core/query/parse-for-table';
import type { Problem, Row, Visit } from '../../core/row';
import type { Table } from '../../core/table';
import type { ColumnTypes } from '../../core/types/column-types';
import { ChosenRows, type RowFilter } from '../../views/rows/chosen-rows';
import { machineZone, todayIn, type ZonedTerm } from '../search/dates';
import { SharedSearch } from '../search/shared-search';
import { EXPUNGED } from '../summary/flags';
import { copiesToHide } from '../table/best-copies';
import type { MailFolder } from '../table/folder';
import { keptIn } from '../table/removal';
import type { MailRow } from '../table/row';

/** Marks the folder's rows that the scope has, unless it is the whole folder. */
export function* membersOf(scope: Table, folder: MailFolder): Work<Uint8Array | undefined> {
  if (scope === folder) return undefined;
  yield* scope.load();
  const marked = new Uint8Array(folder.size);
  for (let row = 0; row < scope.size; row++) marked[scope.origin(row)] = 1;
  return marked;
}

/** The messages of a folder that a search finds, in the folder's order. One that is edited stays among them. */
export class FoundMessages extends ChosenRows {
  private search?: SharedSearch;
  /** The size of the scope when its rows were noted. */
  private scopeSize?: number;
  /** The number of messages that were left out because Thunderbird has deleted them. */
  expunged = 0;
  /** The number that were left out as copies of others. */
  copies = 0;

  /** `scope` is the folder, or a selection of it. */
  constructor(
    private readonly folder: MailFolder,
    private readonly scope: Table,
    private readonly listing: ListOptions,
  ) {
    super(folder, { keeps: (types) => this.compile(types), keepsEditedRows: true });
  }

  get columns(): readonly string[] {
    return this.folder.columns;
  }

  protected override workFor(_keeps: RowFilter, visit: Visit): ChunkWork | undefined {
    return this.search?.work(visit);
  }

  /** What the search itself has to say, without what its folder has. */
  get searchNotes(): Problem[] {
    return this.types.assumptions;
  }

  /** Their rows in the folder. */
  get origins(): Uint32Array {
    return this.list.all;
  }

  row(index: number): MailRow {
    return this.folder.row(this.list.items[index]);
  }

  /** A selection that has gained or lost rows is searched again. It gains new mail without a splice. */
  followScope({ kind }: Change): void {
    const { scope, scopeSize } = this;
    const hasGrown = scope.complete && scopeSize !== undefined && scope.size !== scopeSize;
    if (kind === 'splice' || kind === 'reset' || hasGrown) this.refresh();
  }

  protected override clear(): void {
    super.clear();
    this.scopeSize = undefined;
  }

  /** Which messages are copies depends on the others, so that is worked out again when rows come or go. */
  protected override follow(change: Change): void {
    if (this.listing.once && change.kind === 'splice') this.refresh();
    else super.follow(change);
  }

  private *compile(types: ColumnTypes): Work<RowFilter> {
    const { query: text = '', timeZone = machineZone(), expunged, once } = this.listing;
    types.today = () => todayIn(timeZone);
    const query = yield* parseForTable(text, types);
    for (const term of termsOf(query) as ZonedTerm[]) term.timeZone = timeZone;
    this.search = new SharedSearch(query, types, yield* compileQuery(query, types));
    const matches = this.search.test;
    const members = yield* membersOf(this.scope, this.folder);
    this.scopeSize = this.scope.size;
    const isMember = (index: number): boolean => !members || members[index] === 1;
    const hidesExpunged = !expunged && !/\bis:expunged/i.test(text);
    const isFound = (row: Row, index: number): boolean => isMember(index) && matches(row);
    const isCopy = once ? yield* copiesToHide(this.folder, isFound) : undefined;
    this.expunged = 0;
    this.copies = 0;
    return (row, index) => {
      if (hidesExpunged && (row as MailRow).summary.flags & EXPUNGED) {
        if (isMember(index)) this.expunged++;
        return false;
      }
      if (!isFound(row, index)) return false;
      if (!isCopy || !(keptIn((row as MailRow).removal) || isCopy(row as MailRow, index))) return true;
      this.copies++;
      return false;
    };
  }
}
