/**
 * What a folder has yet to do in other folders is backed up beside its own backup, under that name and `.mail`.
 * Version 1 is a line of JSON, and then the bytes of the copied messages in the order in which the line lists them.
 */
import fs from 'node:fs';
import { z } from 'zod';
import { codeOf, messageOf } from '../../../base/errors';
import { transact } from '../../../base/transaction';
import { finish, type Work } from '../../../base/work';
import { type Bytes, chunksOf, readAll, sliceBytes } from '../../../storage/bytes';
import { bytesAt, withFile } from '../../../storage/disk';
import { refuseBackup } from '../../../storage/edit/json-backup';
import type { Output } from '../../../storage/write/output';
import { replaceFile } from '../../../storage/write/replace-file';
import type { Deliveries } from './deliveries';
import type { Outbox } from './outbox';
import { Receipt } from './receipts';

const Header = z.object({
  format: z.literal('ties-filing-backup'),
  version: z.literal(1),
  copies: z.array(
    z.object({
      path: z.string(),
      step: z.object({ id: z.number(), label: z.string() }).optional(),
      messages: z.array(
        z.object({
          size: z.int(),
          escaped: z.boolean(),
          flags: z.int().optional(),
          storedAs: z
            .object({
              keywords: z.array(z.string()),
              arrival: z.number().optional(),
              otherFlags: z
                .string()
                .regex(/^[A-Z]*$/)
                .optional(),
            })
            .optional(),
          receipt: Receipt,
        }),
      ),
    }),
  ),
  undone: z.array(
    z.object({
      kind: z.enum(['move', 'copy']),
      path: z.string(),
      receipts: z.array(Receipt),
      step: z.number().optional(),
    }),
  ),
});
type Header = z.infer<typeof Header>;

export interface Filing {
  outbox: Outbox;
  deliveries: Deliveries;
}

/** It changes whenever the backup has to. */
export function stateOf({ outbox, deliveries }: Filing): string {
  const undone = deliveries.undone.map(({ step, receipts }) => [step, receipts.length]);
  return JSON.stringify([outbox.waiting.map(({ step }) => step?.id), undone]);
}

export function* writeFilingBackup(backup: string, { outbox, deliveries }: Filing): Work {
  const [{ waiting }, { undone }] = [outbox, deliveries];
  if (waiting.length + undone.length === 0) return fs.rmSync(`${backup}.mail`, { force: true });
  const copies = waiting.map(({ copy, step }) => ({
    path: copy.path,
    step: step && { id: step.id, label: step.label },
    messages: copy.snapshots.map(({ bytes, ...about }) => ({ ...about, size: bytes.size })),
  }));
  const header: Header = { format: 'ties-filing-backup', version: 1, copies, undone };
  function* write(output: Output): Work {
    yield* output.write(`${JSON.stringify(header)}\n`);
    for (const { copy } of waiting) for (const { bytes } of copy.snapshots) yield* output.copy(bytes);
  }
  yield* replaceFile(`${backup}.mail`, write, { mode: 0o600 });
}

function firstLineOf(bytes: Bytes): Buffer {
  let length = 0;
  for (const chunk of chunksOf(bytes)) {
    const end = chunk.indexOf('\n');
    length += end < 0 ? chunk.length : end + 1;
    if (end >= 0) break;
  }
  return readAll(sliceBytes(bytes, 0, length));
}

/** `name` is the folder's. */
export function restoreFiling(backup: string, { outbox, deliveries }: Filing, name: string): void {
  let header: Header;
  let rest: Bytes;
  try {
    const bytes = withFile(`${backup}.mail`, 'r', (fd) => finish(outbox.keep(bytesAt(fd))));
    const line = firstLineOf(bytes);
    header = Header.parse(JSON.parse(line.toString()));
    rest = sliceBytes(bytes, line.length);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return;
    throw refuseBackup(
      name,
      codeOf(error) ? messageOf(error) : 'the backup is damaged, or from a newer version of Ties',
    );
  }
  let end = 0;
  for (const { path, step, messages } of header.copies) {
    const snapshots = messages.map(({ size, ...about }) => {
      end += size;
      return { ...about, bytes: sliceBytes(rest, end - size, end) };
    });
    // Another editor of this folder may have restored it already.
    if (step && outbox.steps.stack.has(step.id)) continue;
    transact(step?.label ?? 'Copy Messages', () => outbox.add({ path, snapshots }, step?.id));
  }
  deliveries.restore(header.undone);
}
