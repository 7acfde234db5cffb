import { type Change, lowerBound, type Rows, rowsFrom } from '../../../base/change';
import { messageOf, TieError } from '../../../base/errors';
import { transact } from '../../../base/transaction';
import type { Wait, Work } from '../../../base/work';
import { holdGrowth, poll, whyUnreadable } from '../../../core/following';
import { type History, lastStepOf, type SaveRequest } from '../../../core/history';
import type { Problem } from '../../../core/row';
import type { Table } from '../../../core/table';
import { PollPacer } from '../../../formats/poll-pacer';
import { quietly } from '../../../storage/disk';
import { type JoinedFiles, JointHistory } from '../../../views/history/joint-history';
import type { MailRewrite } from '../../edit/rewrite';
import { MAX_LISTED_PROBLEMS } from '../../limits';
import { MailFolder } from '../../table/folder';
import type { Removal } from '../../table/removal';
import { COLUMNS_WITH_FOLDER, type MailRow } from '../../table/row';
import { type Member, MemberRow } from './member';
import { RowMap } from './row-map';
import { Strays } from './strays';

/** More members than this are polled for only a small share of the time. They watch their files anyway. */
const FEW_MEMBERS = 32;
const PAUSE_IN_POLLS = 50;

/** Several folders as one mailbox: one after another, and then the mail that has arrived in any of them since. */
export abstract class ManyFolders extends MailFolder implements JoinedFiles {
  readonly kind = 'many';
  /** It starts from the time, so that one from an earlier opening does not pass for it. */
  numbering = Date.now();
  protected readonly members = new Set<Member>();
  private readonly map = new RowMap<Member>();
  private readonly loading = new Set<Member>();
  private readonly strays = new Strays();
  private readonly edits: JointHistory;
  private readonly pacer = new PollPacer(() => this.pollMembers());
  private nextPoll = 0;
  private hasNewStrays = false;
  private saves = 0;
  private memberReloads = 0;

  constructor(
    readonly name: string,
    readonly directory?: string,
  ) {
    super();
    this.edits = new JointHistory(this);
  }

  /** Whether members may still be added. */
  protected abstract readonly isSearching: boolean;
  /** Does a little of the search for members. */
  protected abstract searchOn(): void;

  override get columns(): readonly string[] {
    return COLUMNS_WITH_FOLDER;
  }

  get size(): number {
    return this.map.size;
  }

  row(index: number): MailRow {
    const { member, row } = this.map.locate(index);
    const origin = member.table.origin(row);
    const shown = this.rowOf(member, member.folder.row(origin));
    shown.strayRemoval = this.strays.removalOf(member.folder, origin);
    return shown;
  }

  protected rowOf(member: Member, own: MailRow): MemberRow {
    return new MemberRow(member, own);
  }

  override get complete(): boolean {
    return this.loading.size === 0 && !this.isSearching;
  }

  /** How many members there are is not known before the end, so a few more are taken to follow. */
  override get progress(): number {
    if (this.complete) return 1;
    const [current] = this.loading as Set<Member | undefined>;
    const done = this.members.size - this.loading.size + (current?.table.progress ?? 0);
    return done / (this.members.size + Number(this.isSearching) * FEW_MEMBERS);
  }

  override get history(): History {
    return this.edits;
  }

  get reloads(): number {
    return this.memberReloads;
  }

  override get storageVersion(): unknown {
    return this.saves;
  }

  override get readOnly(): string | undefined {
    if (super.readOnly !== undefined || this.members.size === 0) return super.readOnly;
    for (const { folder } of this.members) if (folder.readOnly === undefined) return undefined;
    const [{ folder: first }] = this.members;
    return this.members.size === 1
      ? first.readOnly
      : `All the folders of ${this.name} are read-only. ${first.readOnly}`;
  }

  override get problems(): Problem[] {
    const problems: Problem[] = [];
    for (const member of this.members) {
      member.problems ??= quietly(() => member.table.problems.filter(({ code }) => code !== 'empty')) ?? [];
      if (member.failure) problems.push({ code: 'leftOut', message: member.failure, partial: true });
      for (const problem of member.problems) {
        const row =
          problem.row === undefined ? undefined : this.map.runsFor(member, problem.row, 1).at(0)?.row;
        if (problem.row === undefined) problems.push(problem);
        else if (problems.length < MAX_LISTED_PROBLEMS)
          problems.push({ ...problem, row, message: `${member.label}: ${problem.message}` });
      }
    }
    return problems;
  }

  override get pathsToSave(): string[] {
    return [...this.members].flatMap(({ folder }) => (folder.history?.dirty ? folder.pathsToSave : []));
  }

  override get homes(): MailFolder[] {
    return [...new Set([...this.members].flatMap(({ folder, failure }) => (failure ? [] : folder.homes)))];
  }

  override get storedPaths(): string[] {
    return [...this.members].flatMap(({ folder }) => folder.storedPaths);
  }

  override *countToRemove(): Work<number> {
    const folders = new Map(Array.from(this.members, ({ folder }) => [folder.history, folder]));
    let count = 0;
    for (const [history, folder] of folders) if (history?.dirty) count += yield* folder.countToRemove();
    return count;
  }

  override isStoredAt(path: string): boolean {
    return [...this.members].some(({ folder }) => folder.isStoredAt(path));
  }

  override rowsOutside(path: string, rows: Uint32Array): Uint32Array {
    const outside = new Map<Member, Set<number>>();
    for (const [member, own] of this.originsOf(rowsFrom(rows)))
      outside.set(member, new Set(member.folder.rowsOutside(path, own)));
    return rows.filter((index) => {
      const { member, row } = this.map.locate(index);
      return outside.get(member)?.has(member.table.origin(row));
    });
  }

  override homeOf(index: number): { folder: MailFolder; row: number } {
    const { member, row } = this.map.locate(index);
    return member.folder.homeOf(member.table.origin(row));
  }

  override checkWritable(adding = false): void {
    super.checkWritable(adding);
    if (adding) throw new TieError(`${this.name} has many folders. Add the messages to one of them.`);
  }

  override advance(): Wait | void {
    const [member] = this.loading as Set<Member | undefined>;
    if (member) return this.advanceMember(member);
    if (!this.isSearching) return;
    this.searchOn();
    this.noteStatus();
  }

  poll(): void {
    this.pacer.pollIfDue();
  }

  holdGrowth(): () => void {
    const releases = Array.from(this.members, ({ folder }) => holdGrowth(folder));
    return () => releases.forEach((release) => release());
  }

  histories(): History[] {
    return [...new Set([...this.members].flatMap(({ folder }) => folder.history ?? []))];
  }

  *saveOne(history: History, request: SaveRequest): Work {
    const member = [...this.members].find(
      ({ folder, table }) => table === folder && folder.history === history,
    );
    if (!member) return yield* history.save(request);
    member.removing = request.keepRemoved ? undefined : yield* member.folder.toRemove();
    try {
      yield* history.save(request);
    } finally {
      member.removing = undefined;
    }
  }

  protected dispose(): void {
    for (const member of this.members) member.release();
    this.members.clear();
  }

  /** `release` is called when the folder is no longer a member. */
  protected addMember(table: Table, label: string, release?: () => void): Member {
    const folder = MailFolder.behind(table);
    const stop = table.changed.on((change) => this.follow(member, change));
    const member: Member = {
      folder,
      table,
      label,
      editState: editStateOf(folder),
      release() {
        stop();
        release?.();
      },
    };
    this.members.add(member);
    this.follow(member, { kind: 'status' });
    return member;
  }

  protected removeMember(member: Member): void {
    this.members.delete(member);
    this.loading.delete(member);
    this.followRemoval(member, 0, this.map.countOf(member));
    if (this.strays.forget(member.folder)) this.announceAll();
    member.release();
  }

  protected override applyRewrite(rows: Rows, rewrite: MailRewrite): void {
    this.editEach(rows, (folder, own) => folder.rewrite(own, rewrite));
  }

  protected override applyRemovalMark(rows: Rows, toRemove: Removal): void {
    this.editEach(rows, (folder, own) => folder.markToRemove(own, toRemove));
  }

  /** The rows of each member's folder behind these rows. */
  private originsOf(rows: Rows): [Member, Uint32Array][] {
    return Array.from(this.map.split(rows), ([member, own]) => [
      member,
      own.map((row) => member.table.origin(row)),
    ]);
  }

  /** All the rows are looked up first, since a selection may lose those that are edited. */
  private editEach(rows: Rows, edit: (folder: MailFolder, own: Rows) => void): void {
    const parts = this.originsOf(rows);
    for (const [{ folder }] of parts) folder.checkWritable();
    transact('Edit', () => {
      for (const [{ folder }, own] of parts) edit(folder, rowsFrom(own));
    });
  }

  private advanceMember(member: Member): Wait | void {
    try {
      return member.table.advance();
    } catch (error) {
      member.failure = messageOf(error);
      this.follow(member, { kind: 'status' });
    }
  }

  private pollMembers(): void {
    const start = performance.now();
    if (this.members.size > FEW_MEMBERS && start < this.nextPoll) return;
    // A member that cannot be read says so among the problems.
    for (const { folder } of this.members) quietly(() => poll(folder));
    this.nextPoll = start + (performance.now() - start) * PAUSE_IN_POLLS;
  }

  private follow(member: Member, change: Change): void {
    const { folder, table } = member;
    member.problems = undefined;
    const changesOthers = this.strays.follow(folder);
    this.hasNewStrays ||= changesOthers;
    if (change.kind === 'reset') this.followReset(member);
    else if (change.kind === 'splice') this.followSplice(member, change);
    else if (change.kind === 'update')
      for (const run of this.map.runsFor(member, change.row, change.count))
        this.announce({ ...change, ...run });
    const added = table.size - this.map.countOf(member);
    if (added > 0) this.map.append(member, added);
    // A save tells of its removals one by one, and the rows cannot be read before the last.
    if (this.hasNewStrays && added >= 0) this.announceAll();
    if (table.complete || member.failure) this.loading.delete(member);
    else this.loading.add(member);
    if (change.kind === 'status' && member.editState !== editStateOf(folder)) {
      member.editState = editStateOf(folder);
      this.saves++;
    }
    this.noteStatus();
  }

  private announceAll(): void {
    this.hasNewStrays = false;
    if (this.size > 0) this.announce({ kind: 'update', row: 0, count: this.size });
  }

  private followSplice(member: Member, { row, removed, inserted }: Change & { kind: 'splice' }): void {
    const known = this.map.countOf(member);
    if (inserted === 0) return this.followRemoval(member, row, removed);
    if (removed > 0 || row < known) return this.followReset(member);
    const { size } = this;
    this.map.append(member, member.table.size - known);
    this.announce({ kind: 'splice', row: size, removed: 0, inserted: this.size - size });
  }

  private followRemoval(member: Member, row: number, count: number): void {
    const runs = this.map.runsFor(member, row, count);
    if (runs.length === 0) return;
    this.map.resize(
      member,
      (first, own) => own - Math.max(0, Math.min(first + own, row + count) - Math.max(first, row)),
    );
    this.numbering++;
    if (runs.length > 1) this.announce({ kind: 'reset' });
    else this.announce({ kind: 'splice', row: runs[0].row, removed: runs[0].count, inserted: 0 });
  }

  /** A save that removes many rows tells only that all has changed, but those that stay keep their order here too. */
  private followReset(member: Member): void {
    const { folder, table, removing } = member;
    const isSaved = removing && table.complete && table.size === this.map.countOf(member) - removing.length;
    if (isSaved)
      this.map.resize(
        member,
        (first, count) => count - lowerBound(removing, first + count) + lowerBound(removing, first),
      );
    else {
      this.map.resize(member, (first) => (first === 0 ? table.size : 0));
      if (!removing) this.memberReloads++;
    }
    member.failure = whyUnreadable(folder)?.message;
    this.numbering++;
    this.announce({ kind: 'reset' });
  }
}

function editStateOf({ history }: MailFolder): string {
  return `${lastStepOf(history)?.id} ${history?.dirty}`;
}
