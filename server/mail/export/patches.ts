import { createHash } from 'node:crypto';
import { TieError } from '../../base/errors';
import type { Work } from '../../base/work';
import type { Output } from '../../storage/write/output';
import { showAddress } from '../message/head/addresses';
import { Field } from '../message/head/field';
import { textOfPart } from '../message/mime/content';
import type { Part } from '../message/mime/parts';
import type { ParsedMessage } from '../message/parsed-message';
import type { MailFolder } from '../table/folder';
import type { MailRow } from '../table/row';
import { inOrder, type Patch } from './patch-series';

const DIFF = /^(diff --git |--- \S.*\n\+\+\+ \S)/m;
const TAGS = /^(\[[^\]]*\]\s*)*/;
/** A list may put its tag before "Re:". After a patch's own tag, that is part of the title. */
const REPLY = /^(\[(?![^\]]*\bpatch(v\d+)?\b)[^\]]*\]\s*)*(re|aw)\s*:/i;
const PATCH_FILE = /\.(patch|diff|txt)$/i;
/** What `git format-patch` writes has a head of its own. */
const FORMATTED = /^From [\da-f]{40,64} Mon Sep 17 00:00:00 2001\n/;
const SEPARATOR = `From ${'0'.repeat(40)} Mon Sep 17 00:00:00 2001\n`;

function attachedPatches({ content }: ParsedMessage): Part[] {
  return content.attached
    .filter(
      ({ name, part }) => PATCH_FILE.test(name) || /^(text\/|application\/x-(patch|diff))/.test(part.type),
    )
    .map(({ part }) => part)
    .filter((part) => DIFF.test(textOfPart(part)));
}

/** From the first diff up to the signature, below which a list adds its own lines. */
function diffIn(parsedMessage: ParsedMessage): string | undefined {
  const texts = [
    parsedMessage.content.text,
    ...attachedPatches(parsedMessage).map((part) => textOfPart(part)),
  ];
  const diffs = texts.filter((text) => DIFF.test(text)).map((text) => text.slice(text.search(DIFF)));
  const changes = diffs.map((diff) => diff.replace(/\n(-- \n\d|_{20,}\n)[^]*/, '').trimEnd());
  return diffs.length ? createHash('sha256').update(changes.join('\n')).digest('base64') : undefined;
}

function patchIn({ parsedMessage, summary }: MailRow): Patch | undefined {
  const subject = parsedMessage.field('subject');
  const tags = TAGS.exec(subject)?.[0] ?? '';
  const [, number = 1, total = 1] = /(\d+)\/(\d+)/.exec(tags) ?? [];
  const diff = REPLY.test(subject) || Number(number) === 0 ? undefined : diffIn(parsedMessage);
  if (diff === undefined) return undefined;
  const links = Array.from(summary.links);
  return {
    title: subject.slice(tags.length).replace(/\s+/g, ' '),
    author: parsedMessage.addresses('from').at(0)?.address.toLowerCase() ?? '',
    date: summary.date || 0,
    version: Number(/(?:\b|patch)v(\d+)\b/i.exec(tags)?.[1] ?? 1),
    number: Number(number),
    total: Number(total),
    id: summary.id,
    parent: links.at(-1),
    // A message without an id is in no thread, and NaN equals nothing.
    thread: links.at(0) ?? (summary.id || NaN),
    diff,
  };
}

/** The patches among these rows, in the order to apply them, without cover letters and replies. */
export function* patchSeries(folder: MailFolder, rows: Uint32Array): Work<number[]> {
  const patches: (Patch & { row: number })[] = [];
  for (const row of rows) {
    const patch = patchIn(folder.row(row));
    if (patch) patches.push({ ...patch, row });
    yield;
  }
  if (patches.length === 0) throw new TieError(`None of these messages of ${folder.name} holds a patch.`);
  return inOrder(patches).map(({ row }) => row);
}

/** List archives write "at" for "@", and some lists put their own address in the author's place. */
function authorField(parsedMessage: ParsedMessage): Field | undefined {
  const original = parsedMessage.addresses('x-original-from').at(0);
  const author = original ?? parsedMessage.addresses('from').at(0);
  if (!author || (!original && parsedMessage.field('from').includes('@'))) return undefined;
  return new Field('From', showAddress(author));
}

function* writeEnded(chunks: Iterable<Buffer>, output: Output): Work {
  let ended = true;
  for (const chunk of chunks) {
    yield* output.write(chunk);
    if (chunk.length) ended = chunk.at(-1) === 10;
  }
  yield* output.write(ended ? '\n' : '\n\n');
}

/** As `git format-patch` writes one. Its `From ` lines are not escaped, since `git am` would keep the ">". */
export function* writePatch(parsedMessage: ParsedMessage, output: Output): Work {
  const attached = attachedPatches(parsedMessage);
  const areWhole = attached.length > 0 && attached.every((part) => FORMATTED.test(textOfPart(part)));
  if (areWhole) {
    for (const part of attached) yield* writeEnded(part.content(), output);
    return;
  }
  const head = parsedMessage.part.head.clone();
  const author = authorField(parsedMessage);
  if (author) head.replace(head.all('from'), [author]);
  yield* output.write(SEPARATOR);
  yield* writeEnded(parsedMessage.standalone(head), output);
}
