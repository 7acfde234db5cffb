import fs from 'node:fs';
import { fileError, TieError } from '../base/errors';
import { Emitter } from '../base/events';
import { waitFor, type Work } from '../base/work';
import type { Lease } from '../core/lease';
import { Watches } from '../storage/read/watch';
import type { Trust } from './bounds';
import { DefinedLease } from './defined-lease';
import { parseDefinitions } from './document';
import { TieGraph } from './graph';
import { Modules } from './own-class/modules';
import { TiePool } from './pool';
import { modulePathOf } from './resolve';

/** Definitions are written by hand. A larger file is something else, and would be parsed in vain. */
const MAX_BYTES = 4 << 20;

/** A definitions file as it is saved, with the ties that are in use. It follows the disk. */
export class DefinitionsFile {
  /** Its definitions have changed, or one that failed may work now. */
  readonly changed = new Emitter();
  readonly leases = new Set<DefinedLease>();
  readonly modules = new Modules(() => this.reload(true));
  document = parseDefinitions('');
  /** Why it cannot be read. */
  failure?: TieError;
  private readonly pool = new TiePool();
  private readonly watches = new Watches(() => this.reload(true));
  /** The ties that stay though nobody uses them: those that act on others, and those that only memory holds. */
  private kept = new Map<string, () => void>();

  constructor(
    readonly path: string,
    readonly trust: Trust,
  ) {}

  /** The ties of the saved text, or of an editor's. The caller releases the graph. */
  graph(text = this.document.text): TieGraph {
    const saved = text.replace(/^\ufeff/, '') === this.document.text;
    return new TieGraph(saved ? this.document : parseDefinitions(text), this, this.pool, !saved);
  }

  /** Makes anew what has changed, and nothing else. With `news`, listeners hear of it even if the text is the same. */
  reload(news = false): void {
    const text = this.read();
    const differs = text !== this.document.text;
    if (differs) {
      this.document = parseDefinitions(text);
      this.watches.clear();
    }
    const modules = [...this.document.ties.values()].flatMap((one) => modulePathOf(one, this.path) ?? []);
    if (this.trust.trusted) for (const path of modules) this.modules.load(path);

    const graph = this.graph();
    const { kept } = this;
    const eager = graph.all.filter(({ about }) => about.eager).map(({ definition }) => definition.name);
    this.kept = new Map();
    for (const name of new Set([...eager, ...kept.keys()])) this.keep(graph, name);
    for (const lease of [...this.leases]) {
      this.keep(graph, lease.name);
      lease.update(graph.outcome(lease.name));
    }
    for (const release of kept.values()) release();
    graph.release();
    this.watches.add([this.path, ...(this.trust.trusted ? modules : []), ...graph.awaited]);
    if (differs || news) this.changed.emit();
  }

  private keep(graph: TieGraph, name: string): void {
    for (const { definition, about } of graph.upstream(name).keys()) {
      const { made } = graph.outcome(definition.name);
      if (made && (about.eager ?? !made.onDisk) && !this.kept.has(definition.name))
        this.kept.set(definition.name, made.hold());
    }
  }

  private read(): string {
    try {
      const stats = fs.statSync(this.path);
      if (!stats.isFile() || stats.size > MAX_BYTES)
        throw new TieError(
          `Cannot read ${this.path}: definitions are a text file of ${MAX_BYTES >> 20} MB at most.`,
        );
      const text = fs.readFileSync(this.path, 'utf8').replace(/^\ufeff/, '');
      this.failure = undefined;
      return text;
    } catch (error) {
      this.failure = fileError('read', this.path, error);
      return '';
    }
  }

  /** Throws if the tie cannot be made now. A later failure shows when the lease is used. */
  *lease(name: string): Work<Lease> {
    this.reload();
    if (this.failure) throw this.failure;
    const loading = [...this.graph().upstream(name).keys()].flatMap(({ module }) => module?.loading ?? []);
    if (loading.length)
      yield* waitFor(
        () => {},
        () => Promise.all(loading),
      );
    const lease = new DefinedLease(name, this);
    try {
      this.reload();
      lease.check();
      return lease;
    } catch (error) {
      lease.release();
      throw error;
    }
  }

  close(): void {
    this.watches.clear();
    for (const release of this.kept.values()) release();
    this.modules.close();
  }
}
