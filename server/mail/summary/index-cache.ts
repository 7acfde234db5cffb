import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { endianness } from 'node:os';
import { join } from 'node:path';
import type { Work } from '../../base/work';
import type { Bytes } from '../../storage/bytes';
import { quietly, realPath } from '../../storage/disk';
import { folders } from '../../storage/folders';
import { fingerprint } from '../../storage/read/fingerprint';
import { clearLeftovers, shortHash, temporaryIn } from '../../storage/write/temporary';
import { SummaryIndex, SummaryPage, PAGE, PAGE_BYTES } from './summary-index';

/** Raise it whenever the layout changes, or the way in which messages are found or summarized. */
const VERSION = 6;
/** Smaller folders are read in a few hundredths of a second anyway. */
const CACHE_FROM = 8 << 20;
/** The indexes that were used longest ago make room. A million messages take about 50 MB. */
const MAX_CACHE = 512 << 20;
const DIGEST = 20;

export interface CachedIndex {
  lengths: Uint32Array;
  summaries: SummaryIndex;
}

interface Contents {
  identity: string;
  count: number;
  labelSets: string[][];
  /** The number of links in each page. */
  links: number[];
}

function cacheFolder(): string | undefined {
  return folders.cache && join(folders.cache, 'mail');
}

function indexFile(folder: string, path: string): string {
  return join(folder, `${shortHash(path, 32)}.index`);
}

/** Whether an index of the file has been stored, which may be stale. */
export function hasCachedIndex(path: string): boolean {
  const folder = cacheFolder();
  return folder !== undefined && fs.existsSync(indexFile(folder, quietly(() => realPath(path)) ?? path));
}

function cachedFiles(): { path: string; stats: fs.Stats }[] {
  const folder = cacheFolder();
  const names = (folder && quietly(() => fs.readdirSync(folder))) || [];
  return names
    .filter((name) => name.endsWith('.index'))
    .flatMap((name) => {
      const path = join(folder ?? '', name);
      const stats = fs.statSync(path, { throwIfNoEntry: false });
      return stats ? [{ path, stats }] : [];
    });
}

/** Removes the indexes that were used longest ago, until the rest fit into `room`. Gives the bytes freed. */
export function trimIndexCache(room: number): number {
  let [kept, freed] = [0, 0];
  for (const { path, stats } of cachedFiles().sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
    kept += stats.size;
    if (kept <= room) continue;
    fs.rmSync(path, { force: true });
    freed += stats.size;
  }
  return freed;
}

function rawBytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/**
 * The stored index of one state of one folder: the length of its contents, those as JSON, the messages'
 * lengths, the pages of summaries, and a digest of it all. Any failure only means that the folder is read.
 */
export class IndexCache {
  private constructor(
    private readonly file: string,
    private readonly identify: () => string,
    private readonly identity = identify(),
  ) {}

  static for(path: string, bytes: Bytes): IndexCache | undefined {
    const folder = cacheFolder();
    if (!folder || bytes.size < CACHE_FROM) return undefined;
    const identify = (): string => {
      const { ino, size, mtimeMs, ctimeMs } = fs.statSync(path);
      return [VERSION, endianness(), ino, size, mtimeMs, ctimeMs, bytes.size, fingerprint(bytes)].join(' ');
    };
    return quietly(() => new IndexCache(indexFile(folder, path), identify));
  }

  *load(): Work<CachedIndex | undefined> {
    const fd = quietly(() => fs.openSync(this.file, 'r'));
    if (fd === undefined) return undefined;
    try {
      const hash = createHash('sha1');
      let left = fs.fstatSync(fd).size;
      const take = (size: number): ArrayBuffer => {
        left -= size;
        if (!(left >= 0)) throw new RangeError('The index is cut short.');
        const data = new Uint8Array(size);
        fs.readSync(fd, data);
        hash.update(data);
        return data.buffer;
      };
      const contents = JSON.parse(Buffer.from(take(new Uint32Array(take(4))[0])).toString()) as Contents;
      if (contents.identity !== this.identity) return undefined;
      const lengths = new Uint32Array(take(contents.count * 4));
      const pages: SummaryPage[] = [];
      for (const links of contents.links) {
        pages.push(new SummaryPage(take(PAGE_BYTES), new Float64Array(take(links * 8))));
        yield;
      }
      const digest = hash.copy().digest();
      if (!digest.equals(Buffer.from(take(DIGEST)))) return undefined;
      fs.utimesSync(this.file, new Date(), new Date());
      return { lengths, summaries: new SummaryIndex(pages, contents.labelSets) };
    } catch {
      return undefined;
    } finally {
      fs.closeSync(fd);
    }
  }

  /** It is not synced: the digest tells if a power cut spoiled it. */
  *store({ lengths, summaries }: CachedIndex): Work {
    const folder = join(this.file, '..');
    const temporary = temporaryIn(folder);
    const pages = Array.from(summaries.pages, (page) => (page ?? new SummaryPage()).withRoomFor(PAGE - 1));
    const links = pages.map((page) => page.linksUsed);
    const contents = {
      identity: this.identity,
      count: lengths.length,
      labelSets: summaries.labelSets,
      links,
    };
    const json = Buffer.from(JSON.stringify(contents));
    const arrays = pages.flatMap((page) => [
      new Uint8Array(page.buffer),
      page.links.subarray(0, page.linksUsed),
    ]);
    const hash = createHash('sha1');
    try {
      if (this.identify() !== this.identity) return;
      fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
      clearLeftovers(folder);
      for (const array of [Uint32Array.of(json.length), json, lengths, ...arrays]) {
        hash.update(rawBytesOf(array));
        fs.appendFileSync(temporary, rawBytesOf(array), { mode: 0o600 });
        yield;
      }
      fs.appendFileSync(temporary, hash.digest());
      fs.renameSync(temporary, this.file);
      trimIndexCache(MAX_CACHE);
    } catch {
      quietly(() => fs.unlinkSync(temporary));
    }
  }
}
