import { lowerBound, type Rows, runsOf } from '../../../base/change';
import { NumberList } from '../../../base/number-list';

/** Rows of one member that follow one another in the whole too. */
interface Stretch<Member> {
  member: Member;
  /** Its first row in the member, and in the whole. */
  first: number;
  start: number;
  count: number;
}

/** Which row of which member each row of a whole is. A member's rows keep their order, but need not lie together. */
export class RowMap<Member> {
  size = 0;
  private stretches: Stretch<Member>[] = [];
  private starts: number[] = [];
  private readonly byMember = new Map<Member, Stretch<Member>[]>();

  /** How many rows of the member it has. */
  countOf(member: Member): number {
    const last = this.byMember.get(member)?.at(-1);
    return last ? last.first + last.count : 0;
  }

  locate(row: number): { member: Member; row: number } {
    const { member, first, start } = this.stretches[lowerBound(this.starts, row + 1) - 1];
    return { member, row: first + row - start };
  }

  /** The runs of the whole that show these rows of a member, in order. */
  runsFor(member: Member, row: number, count: number): { row: number; count: number }[] {
    return (this.byMember.get(member) ?? []).flatMap((stretch) => {
      const from = Math.max(row, stretch.first);
      const to = Math.min(row + count, stretch.first + stretch.count);
      return to > from ? { row: stretch.start + from - stretch.first, count: to - from } : [];
    });
  }

  /** Rows of the whole as the rows of each member. */
  split(rows: Rows): Map<Member, Uint32Array> {
    const lists = new Map<Member, NumberList>();
    for (const run of runsOf(rows)) {
      for (let at = run.row; at < run.row + run.count; at++) {
        const { member, row } = this.locate(at);
        const list = lists.get(member) ?? new NumberList();
        lists.set(member, list);
        list.push(row);
      }
    }
    return new Map(Array.from(lists, ([member, list]) => [member, list.all]));
  }

  /** The member's next rows become the last of the whole, so that no row moves. */
  append(member: Member, count: number): void {
    const last = this.stretches.at(-1);
    if (last?.member === member) last.count += count;
    else this.add({ member, first: this.countOf(member), start: this.size, count });
    this.size += count;
  }

  /** Gives each stretch of a member another length. `countFor` is told the member's rows that it has had. */
  resize(member: Member, countFor: (first: number, count: number) => number): void {
    for (const stretch of this.byMember.get(member) ?? [])
      stretch.count = countFor(stretch.first, stretch.count);
    const kept = this.stretches.filter(({ count }) => count > 0);
    this.stretches = [];
    this.starts = [];
    this.byMember.clear();
    this.size = 0;
    for (const stretch of kept) this.append(stretch.member, stretch.count);
  }

  private add(stretch: Stretch<Member>): void {
    this.stretches.push(stretch);
    this.starts.push(stretch.start);
    this.byMember.set(stretch.member, [...(this.byMember.get(stretch.member) ?? []), stretch]);
  }
}
