import type { ListedMessage, ListParams, MailChange, PickedMessages } from '../../shared/mail-requests';
import type { TieInfo } from '../../shared/table';
import { scratchFile } from './scratch';
import { type ServerOptions, useServer } from './server';

/** One server for the tests of a `describe`, with the mail requests that most of them need. */
export function useMailServer(options?: ServerOptions) {
  const server = useServer(options);
  const listed = async (list: { id: number }): Promise<ListedMessage[]> =>
    (await server().rows(list)) as ListedMessage[];
  const list = async ({ id }: { id: number }, listing: Omit<ListParams, 'id'> = {}): Promise<TieInfo> =>
    server().settled(await server().request('ties/mail/list', { id, ...listing }));
  return {
    server,
    list,
    listed,
    async open(content: string | Uint8Array, name = 'box.mbox'): Promise<{ id: number; path: string }> {
      const path = scratchFile(name, content);
      return { id: (await server().open(path)).id, path };
    },
    /** Those of a list, each after a dot for each level of its thread. */
    subjects: async (made: { id: number }): Promise<string[]> =>
      (await listed(made)).map((cells) => '.'.repeat(cells[7]) + cells[2]),
    change: ({ id }: { id: number }, picked: Omit<PickedMessages, 'id'>, change: MailChange) =>
      server().request('ties/mail/change', { id, ...picked, change }),
  };
}

export const DELETE: MailChange = { kind: 'mark', flags: { deleted: true } };
