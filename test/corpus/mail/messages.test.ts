import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Message } from '../../../server';
import { textOfPart } from '../../../server/mail/message/mime/content';
import type { Part } from '../../../server/mail/message/mime/parts';
import { gather } from '../../../server/mail/message/mime/transfer';
import { describeCorpus } from '../../support/corpus';
import { agrees, type Differences } from './differences';
import { addressesIn, timeIn } from './expected';

const DIFFERENCES: Differences = {
  'What is not of the base64 alphabet is skipped, and the rest decoded (RFC 2045, 6.8).': {
    'rfc-000 part 2': '45 1e4ecb1c480f8f8f7f022fab2d9f89d34a127c2f',
    'rfc-000 part 3': '22 9c7849c75967bb98393bb97bca7fd320f7608da0',
    'thirdparty-002 part 1': 'yötä vaan.\n\ufffd\t\ufffd\ufffd',
    // These five bytes are text in no charset. They are read as Mac Roman, which has a character for each.
    'thirdparty-002 part 2': 'Å™¤j\x07',
  },
  'One bare word is a local address, such as root.': {
    'rfc-001 from': [{ address: 'Whomever' }],
    'rfc-001 to': [{ address: 'Someone' }],
    'rfc-004 from': [{ address: 'Moderator-Address' }],
    'rfc-004 to': [{ address: 'Recipient-List' }],
  },
  'A boundary counts only at the start of a line (RFC 2046, 5.1.1).': {
    'thirdparty-005 part 4': 'invalid--1--\n',
  },
  'An outer boundary ends an attached message (RFC 2046, 5.1.2), so all three are found.': {
    'thirdparty-015 tree': [0, [0], [0], [0]],
  },
};

const digest = (bytes: Uint8Array): string =>
  `${bytes.length} ${createHash('sha1').update(bytes).digest('hex')}`;

/** A part's children as a list, or else its content. */
function theirTree(message, at = 0): unknown {
  const { Multipart, Message: inner, Text, Html, Binary, InlineBinary } = message.parts[at].body;
  if (Multipart) return Multipart.map((child) => theirTree(message, child));
  if (inner) return [theirTree(inner)];
  return (Text ?? Html)?.replaceAll('\r\n', '\n') ?? digest(Buffer.from(Binary ?? InlineBinary));
}

function ourTree(part: Part): unknown {
  if (part.children.length) return part.children.map(ourTree);
  return /^(text|multipart)\//.test(part.type) ? textOfPart(part) : digest(gather(part.content()));
}

const shape = (tree: unknown): unknown => (Array.isArray(tree) ? tree.map(shape) : 0);

describeCorpus('public messages', 'eml', (folder) => {
  for (const file of readdirSync(folder).filter((name) => name.endsWith('.eml'))) {
    const name = file.replace('.eml', '');
    it(name, () => {
      const expected = JSON.parse(readFileSync(join(folder, `${name}.json`), 'utf8'));
      const message = Message.from(readFileSync(join(folder, file)));
      const value = (field: string) => expected.parts[0].headers.find((one) => one.name === field)?.value;
      const check = (what: string, ours: unknown, theirs: unknown): void =>
        agrees(DIFFERENCES, `${name} ${what}`, ours, theirs);
      check('subject', message.subject, value('subject')?.Text ?? '');
      for (const field of ['from', 'to', 'cc'] as const)
        check(field, message[field], addressesIn(value(field)?.Address));
      check('date', message.head.get('date')?.date?.toISOString() ?? null, timeIn(value('date')?.DateTime));
      const [ours, theirs] = [ourTree(message.parsedMessage.part), theirTree(expected)];
      check('tree', shape(ours), shape(theirs));
      const leaves = [ours].flat(Infinity);
      if (isDeepStrictEqual(shape(ours), shape(theirs)))
        [theirs].flat(Infinity).forEach((leaf, at) => check(`part ${at}`, leaves[at], leaf));
    });
  }
});
