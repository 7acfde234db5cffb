/**
 * What saves have added to other folders. A save can be undone, and the next one then has to bring those folders in
 * line: it must not add a message twice, and it takes back the copies that are no longer wanted.
 */
import { existsSync } from 'node:fs';
import { TieError } from '../../../base/errors';
import { groupBy } from '../../../base/group-by';
import type { UndoStack } from '../../../base/undo-stack';
import { scaleProgress, type Work } from '../../../base/work';
import { contentHashOf } from '../../table/duplicates';
import type { MailFolder } from '../../table/folder';
import { movesTo } from '../../table/removal';
import { type Folders, withFolder } from './folders';
import { messageIn, type Outbox } from './outbox';
import { findCopies, type Receipt, receiptFor, signatureOf } from './receipts';

export interface Delivery {
  kind: 'move' | 'copy';
  path: string;
  receipts: Receipt[];
  /** Undoing this step undoes the delivery. A move has none until its originals have been removed. */
  step?: number;
}

/** The copies that are to be removed from the folder at `path`. */
export type TakeBack = Pick<Delivery, 'path' | 'receipts'>;

export class Deliveries {
  private all: Delivery[] = [];
  private clearings?: number;
  /** The moves of the save that is running. */
  private moves: Delivery[] = [];
  /** What that save takes back once it has written the originals. */
  private unwanted: TakeBack[] = [];
  private hasChangedOthers = false;

  constructor(
    private readonly folders: Folders,
    private readonly outbox: Outbox,
    /** The steps of the folder's own edits. */
    private readonly steps?: UndoStack,
  ) {
    this.clearings = steps?.clearings;
  }

  /** Those whose steps have been undone, or whose saves failed. */
  get undone(): Delivery[] {
    // The folder has been read anew, so nothing here describes it any more.
    if (this.clearings !== this.steps?.clearings) this.clear();
    const stacks = { move: this.steps, copy: this.outbox.steps.stack };
    return this.all.filter(({ kind, step }) => step === undefined || !stacks[kind]?.includes(step));
  }

  /** Takes those of a backup. */
  restore(undone: Delivery[]): void {
    this.clear();
    this.all = undone;
  }

  clear(): void {
    this.all = [];
    this.clearings = this.steps?.clearings;
  }

  /** Adds to other folders, durably, all that is to go there. Call `commit` once the folder itself is written. */
  *deliver(folder: MailFolder): Work {
    const moved = groupBy(yield* folder.toRemove(movesTo), (row) => movesTo(folder.row(row).removal) ?? '');
    const { waiting } = this.outbox;
    for (const path of [...moved.keys(), ...waiting.map(({ copy }) => copy.path)]) {
      if (existsSync(path)) continue;
      throw new TieError(
        `Cannot save ${folder.name}: mail is to go to ${path}, which is no longer there. Undo that, or choose another folder.`,
      );
    }
    const strays = yield* this.findStrays(folder);
    this.moves = [];
    this.hasChangedOthers = moved.size + waiting.length + strays.length > 0;
    for (const [path, rows] of moved) yield* this.move(folder, rows, path, strays);
    for (const { copy, step } of waiting) {
      const { path, snapshots } = copy;
      const messages = {
        length: snapshots.length,
        *[Symbol.iterator]() {
          for (const snapshot of snapshots) yield messageIn(snapshot);
        },
      };
      yield* this.folders.deliver(messages, path);
      copy.isDelivered = true;
      if (step)
        this.all.push({
          kind: 'copy',
          path,
          receipts: snapshots.map(({ receipt }) => receipt),
          step: step.id,
        });
    }
    this.unwanted = strays;
  }

  /** The folder has been written. This gives what was moved, the copies to take back, and those whose originals have gone. */
  commit(): { moved: Receipt[]; takeBacks: TakeBack[]; orphans: TakeBack[] } {
    const { unwanted, moves, steps } = this;
    for (const move of moves) move.step = steps?.last?.id;
    this.drop(unwanted.flatMap(({ receipts }) => receipts));
    const lapsed = new Set(this.undone.filter(({ kind, step }) => kind === 'copy' || step === undefined));
    this.all = this.all.filter((delivery) => !lapsed.has(delivery));
    // A step that was undone knows nothing of what this save has done in other folders.
    if (this.hasChangedOthers) for (const stack of [steps, this.outbox.steps.stack]) stack?.dropUndone();
    this.moves = [];
    this.unwanted = [];
    this.hasChangedOthers = false;
    return {
      moved: moves.flatMap(({ receipts }) => receipts),
      takeBacks: unwanted.filter(({ receipts }) => receipts.length > 0),
      orphans: [...lapsed].filter(({ kind }) => kind === 'copy'),
    };
  }

  /** The copies of undone deliveries that are still in their folders, and whose originals are here. */
  private *findStrays(folder: MailFolder): Work<TakeBack[]> {
    const { undone } = this;
    if (undone.length === 0) return [];
    const keys = new Set<string>();
    // A message that a Maildir has back from a backup has a new key.
    const restored = new Set<string>();
    const ids = new Set(undone.flatMap(({ receipts }) => receipts.map(({ idHash }) => idHash)));
    yield* folder.sweepMessages((row) => {
      if (!ids.has(row.idHash)) return;
      keys.add(row.key);
      if (row.isNew) restored.add(contentHashOf(row.parsedMessage));
    });
    const hasOriginal = ({ key, content }: Receipt): boolean => keys.has(key) || restored.has(content);
    const strays: TakeBack[] = [];
    for (const [path, deliveries] of groupBy(undone, (delivery) => delivery.path)) {
      const sought = deliveries.flatMap(({ receipts }) => receipts.filter(hasOriginal));
      if (sought.length === 0) continue;
      const found = existsSync(path)
        ? yield* withFolder(this.folders, { path, access: 'r' }, (other) => findCopies(other, sought))
        : new Map<Receipt, number>();
      this.drop(sought.filter((receipt) => !found.has(receipt)));
      strays.push({ path, receipts: [...found.keys()] });
    }
    return strays;
  }

  /** A message of which an equal stray lies at `path` is not added again, and that copy is a stray no more. */
  private *move(folder: MailFolder, rows: number[], path: string, strays: TakeBack[]): Work {
    const { numbering } = folder;
    const there = strays.find((stray) => stray.path === path);
    const spare = groupBy(there?.receipts ?? [], signatureOf);
    const [receipts, reused, missing]: [Receipt[], Receipt[], number[]] = [[], [], []];
    for (const row of rows) {
      folder.checkNumbering(numbering);
      const receipt = receiptFor(folder.row(row));
      const equal = spare.get(signatureOf(receipt))?.pop();
      receipts.push(receipt);
      if (equal) reused.push(equal);
      else missing.push(row);
      yield (0.2 * receipts.length) / rows.length;
    }
    if (missing.length > 0)
      yield* scaleProgress(this.folders.deliver(folder.parsedMessages(missing), path), 0.2, 1);
    if (there) there.receipts = [...spare.values()].flat();
    this.drop(reused);
    const delivery: Delivery = { kind: 'move', path, receipts };
    this.all.push(delivery);
    this.moves.push(delivery);
  }

  private drop(receipts: readonly Receipt[]): void {
    if (receipts.length === 0) return;
    const dropped = new Set(receipts);
    for (const delivery of this.all) delivery.receipts = delivery.receipts.filter((one) => !dropped.has(one));
    this.all = this.all.filter((delivery) => delivery.receipts.length > 0);
  }
}
