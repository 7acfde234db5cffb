import type { TieInfo } from '../../../shared/table';
import type { Server } from '../../server';
import type { FolderNode } from './nodes';

interface OpenFolder {
  tie: Promise<TieInfo>;
  /** Its latest state. */
  info?: TieInfo;
}

/** The ties of the folders that are expanded in the tree. */
export class OpenFolders {
  private readonly held = new Map<FolderNode, OpenFolder>();

  constructor(private readonly server: Server) {}

  /** Opens the folder, and keeps it open. */
  hold(folder: FolderNode): Promise<TieInfo> {
    const known = this.held.get(folder);
    if (known) return known.tie;
    const held: OpenFolder = {
      tie: this.server.request('ties/open', { uri: folder.location.uri, trait: 'mail' }),
    };
    this.held.set(folder, held);
    held.tie.then(
      (info) => {
        held.info = info;
      },
      () => this.held.get(folder) === held && this.held.delete(folder),
    );
    return held.tie;
  }

  /** Lends a folder's tie to work that may outlast its being expanded. */
  async use(folder: FolderNode, work: (tie: TieInfo) => Promise<unknown>): Promise<void> {
    const tie = await this.server.request('ties/open', { uri: folder.location.uri, trait: 'mail' });
    try {
      await work(tie);
    } finally {
      await this.server.close(tie.id);
    }
  }

  release(folder: FolderNode): void {
    this.held.get(folder)?.tie.then(
      ({ id }) => this.server.close(id),
      () => undefined,
    );
    this.held.delete(folder);
  }

  /** The server has gone, and the ties with it. */
  forget(): void {
    this.held.clear();
  }

  /** Takes a tie's new state, and gives its folder if the messages have changed. */
  follow(info: TieInfo): FolderNode | undefined {
    for (const [folder, held] of this.held) {
      const before = held.info;
      if (before?.id !== info.id || !info.complete) continue;
      held.info = info;
      if (info.revision !== before.revision || (before.complete && info.size !== before.size)) return folder;
    }
    return undefined;
  }
}
