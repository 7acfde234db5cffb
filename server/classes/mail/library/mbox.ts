import fs from 'node:fs';
import { dirname } from 'node:path';
import type { z } from 'zod';
import { rowsFrom } from '../../../base/change';
import { fileError, TieError } from '../../../base/errors';
import { finish } from '../../../base/work';
import { saveEachTick } from '../../../core/auto-save';
import { create, parseOptions } from '../../../core/create';
import { TiedArray } from '../../../core/shapes/array';
import type { About } from '../../../core/tied';
import { quietly } from '../../../storage/disk';
import { takeLock } from '../../../storage/dot-lock';
import { type Flag, FLAGS } from '../facts/flags';
import { deliver } from '../folders/deliver';
import { type FolderOptions, locateFolder, MboxOptions, openFolder, pathFor } from '../folders/options';
import { createFolder, foldersIn, mailKind, subFolderPath } from '../folders/places';
import { essenceOf, findDuplicates } from '../table/duplicates';
import type { MboxTable } from '../table/table';
import { HeldMessages } from './held-messages';
import { bareId, IdIndex } from './id-index';
import { Message, type MessageSource } from './message';

type Given = z.input<typeof MboxOptions>;

/** Every condition that is given must hold. */
export interface MessageFilter {
  /** The first index, and the one after the last; negative ones count from the end. */
  start?: number;
  end?: number;
  /** A label or a flag; after `!`, its absence. */
  label?: string;
  deleted?: boolean;
  test?: (message: Message) => boolean;
}

/** A mail folder as an array of messages. A deleted one reads as undefined, and counts until a save removes it. */
export class Mbox extends TiedArray<Message | undefined> {
  static readonly about = {
    name: 'Mbox',
    summary: 'A mail folder as an array of messages.',
    perl: ['Mail::Box::File', 'Mail::Box::Mbox', 'Mail::Box::Tie::ARRAY'],
    options: MboxOptions,
    positional: ['file'],
    editorDefaults: { access: 'rw' },
    opens: (path: string, head: Buffer) => mailKind(path, head) !== undefined,
    locate: locateFolder,
  } as const satisfies About;

  /** @internal */
  readonly ids: IdIndex;
  private readonly folder: MboxTable;
  private readonly held: HeldMessages;
  private kept: Message[] = [];
  private copies?: { numbering: number; size: number; rows: Set<number> };

  constructor(private readonly options: FolderOptions) {
    super();
    const { table, close } = openFolder(options);
    this.folder = table;
    this.held = new HeldMessages(table);
    this.ids = new IdIndex(table);
    for (const cleanUp of [close, this.held.close, this.ids.close]) this.onClose(cleanUp);
    this.onClose(() => table.file.step && this.removeIfEmpty());
  }

  /** Adds messages to a folder that need not be open, under its lock and without reading it. */
  static append(file: string, messages: Iterable<MessageSource>, options: Given = {}): void {
    const letters = Array.from(messages, (message) => Message.from(message).letter);
    finish(deliver(letters, parseOptions(Mbox.about, { create: true, ...options, file })));
  }

  override get table(): MboxTable {
    return this.folder;
  }

  get path(): string {
    return this.folder.name;
  }

  override get autoSave(): boolean {
    return this.options.saveOnExit && this.folder.readOnly === undefined;
  }

  size(): number {
    this.reach(Infinity);
    return this.folder.size;
  }

  override exists(index: number): boolean {
    this.reach(index + 1);
    return index < this.folder.size;
  }

  fetch(index: number): Message | undefined {
    return this.exists(index) && !this.isDeleted(index) ? this.held.at(index) : undefined;
  }

  /** Also a deleted one, which can then be marked as not deleted. */
  message(index: number): Message | undefined {
    return index >= 0 && this.exists(index) ? this.held.at(index) : undefined;
  }

  override store(index: number, message: MessageSource | undefined): void {
    const size = this.size();
    if (index !== size)
      throw new TieError(
        `A message can be stored only at the end of ${this.path}, at index ${size}, not ${index}.`,
      );
    this.push(message);
  }

  override push(...messages: (MessageSource | undefined)[]): number {
    for (const given of messages) {
      const { letter } = Message.from(given as MessageSource);
      const twins = this.options.keepDups ? [] : this.ids.find(letter.id);
      if (twins.some((row) => essenceOf(this.folder.row(row).letter) === essenceOf(letter))) continue;
      this.folder.poll();
      this.folder.add(finish(this.folder.prepare([letter])));
    }
    return this.size();
  }

  /** Flags the message for deletion. */
  override delete(index: number): void {
    if (this.exists(index)) this.folder.edit([{ op: 'delete', row: index }], 'Delete');
  }

  /** Flags the messages from `size` on for deletion. */
  override resize(size: number): void {
    const old = this.size();
    if (size > old) throw new TieError(`${this.path} can grow only by messages. Push them.`);
    this.folder.edit([{ op: 'remove', row: size, count: old - size }], 'Delete');
  }

  override pop(): never {
    throw this.lacks('pop');
  }

  override shift(): never {
    throw this.lacks('shift');
  }

  override unshift(): never {
    throw this.lacks('unshift');
  }

  override splice(): never {
    throw this.lacks('splice');
  }

  /** Deleted ones too, unless `deleted` is false. */
  messages({ start, end, label, deleted, test }: MessageFilter = {}): Message[] {
    const wanted = label?.replace(/^!/, '');
    const labelled = ({ labels, flags }: Message): boolean =>
      (labels.includes(wanted ?? '') || flags.includes(wanted as Flag)) === (label === wanted);
    return Array.from({ length: this.size() }, (_, index) => index)
      .slice(start, end)
      .filter((index) => deleted === undefined || this.isDeleted(index) === deleted)
      .map((index) => this.held.at(index))
      .filter((message) => (label === undefined || labelled(message)) && (test?.(message) ?? true));
  }

  /** The first message with this id that is not deleted. */
  find(id: string): Message | undefined {
    const row = this.ids.find(bareId(id)).at(0);
    return row === undefined ? undefined : this.held.at(row);
  }

  /** Reads what has arrived since the folder was last looked at, and gives those messages. */
  update(): Message[] {
    finish(this.folder.load());
    const { size, numbering } = this.folder;
    const now = this.size();
    const start = numbering === this.folder.numbering || size === 0 ? size : now;
    return Array.from({ length: now - start }, (_, at) => this.held.at(start + at));
  }

  /** Adds the messages that are not deleted to another folder's file, which is made if need be. */
  copyTo(
    target: string | Mbox,
    { subFolders = false, ...filter }: MessageFilter & { subFolders?: boolean } = {},
  ): void {
    const file = typeof target === 'string' ? target : target.path;
    const { folderDir, lockType, lockWait, lockTimeout } = this.options;
    const messages = this.messages({ deleted: false, ...filter });
    const options =
      typeof target === 'string' ? { folderDir, lockType, lockWait, lockTimeout } : target.options;
    Mbox.append(file, messages, { ...options, create: true });
    for (const name of subFolders ? this.subFolders() : []) {
      const below = create(Mbox, { ...this.inherited, access: 'r', file: subFolderPath(this.path, name) });
      try {
        below.copyTo(subFolderPath(pathFor({ file, folderDir }), name), { ...filter, subFolders });
      } finally {
        below.close();
      }
    }
  }

  subFolders(): string[] {
    return foldersIn(this.path).flatMap(({ name, mailbox }) => (mailbox ? name : []));
  }

  /** It has this folder's options but for those given. Untie it when done. */
  openSubFolder(name: string, options: Given = {}): Mbox['face'] {
    const below = create(Mbox, { ...this.inherited, ...options, file: subFolderPath(this.path, name) });
    saveEachTick(below);
    return below.face;
  }

  createSubFolder(name: string): Mbox['face'] {
    this.folder.checkWritable(true);
    createFolder(subFolderPath(this.path, name));
    return this.openSubFolder(name);
  }

  override save(): void {
    if (this.folder.readOnly === undefined) this.flush(false);
  }

  /** Saves now. With `keepDeleted`, deleted messages stay in the file, flagged, until the next `write`. */
  write({ keepDeleted = false } = {}): void {
    // One that was kept may have been undeleted since, or lost to another program's change.
    for (const message of this.kept.splice(0))
      quietly(() => message.deleted && message.mark({ deleted: true }));
    if (keepDeleted) this.kept = Array.from(finish(this.folder.doomed()), (row) => this.held.at(row));
    this.flush(keepDeleted);
  }

  private flush(keepDeleted: boolean): void {
    const { folder } = this;
    const { file } = folder;
    if (folder.readOnly) throw new TieError(folder.readOnly);
    if (!file.dirty && file.reading.bytes.stats) return;
    const copies = rowsFrom([...this.duplicates]);
    if (copies.count && this.options.access === 'rw') folder.edit([{ op: 'remove', ...copies }]);
    const doomed = finish(folder.doomed());
    if (keepDeleted && doomed.length)
      folder.rewrite(rowsFrom(doomed), { op: 'flags', set: FLAGS.deleted, clear: 0 });
    if (!file.reading.bytes.stats) quietly(() => fs.mkdirSync(dirname(this.path), { recursive: true }));
    this.held.removing(keepDeleted ? new Uint32Array(0) : doomed, () =>
      finish(file.save({ keepDoomed: keepDeleted })),
    );
    this.removeIfEmpty();
  }

  /** Without `write`, unsaved changes are dropped. */
  override close({ write = false } = {}): void {
    if (write) this.write();
    super.close();
  }

  /** Removes the folder's file, and closes it. Its sub-folders stay, unless `subFolders` is true. */
  deleteFolder({ subFolders = false } = {}): void {
    this.folder.checkWritable();
    for (const name of subFolders ? this.subFolders() : []) {
      const file = subFolderPath(this.path, name);
      create(Mbox, { ...this.inherited, file }).deleteFolder({ subFolders });
      quietly(() => fs.rmdirSync(dirname(file)));
    }
    this.remove(() => true);
    this.close();
  }

  private get inherited(): Given {
    return { ...this.options, lockFile: undefined };
  }

  private get duplicates(): ReadonlySet<number> {
    if (this.options.keepDups) return NO_ROWS;
    const [size, { numbering }] = [this.size(), this.folder];
    if (this.copies?.numbering !== numbering || this.copies.size !== size)
      this.copies = { numbering, size, rows: new Set(finish(findDuplicates(this.folder))) };
    return this.copies.rows;
  }

  private isDeleted(index: number): boolean {
    return (this.folder.row(index).flags & FLAGS.deleted) > 0 || this.duplicates.has(index);
  }

  private removeIfEmpty(): void {
    const { file, size } = this.folder;
    if (this.options.removeWhenEmpty && size === 0 && !file.dirty) this.remove((stats) => stats.size === 0);
  }

  /** It decides under the lock, so that no mail arrives in between. */
  private remove(wanted: (stats: fs.Stats) => boolean): void {
    const { lock } = this.folder.file.policy;
    const release = lock && finish(takeLock(lock, this.path));
    try {
      const stats = fs.statSync(this.path, { throwIfNoEntry: false });
      if (stats && wanted(stats)) fs.unlinkSync(this.path);
    } catch (error) {
      throw fileError('remove', this.path, error);
    } finally {
      release?.();
    }
  }

  private reach(rows: number): void {
    this.folder.poll();
    finish(this.folder.load(rows));
  }
}

const NO_ROWS: ReadonlySet<number> = new Set();
