import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Field, ListGroup, SpamGroup } from '../../../server';
import type { Part } from '../../../server/mail/message/mime/parts';
import { describeCorpus } from '../../support/corpus';
import { useFolders } from '../../support/mail';
import { useServer } from '../../support/server';
import { agrees, type Differences } from './differences';

const COUNTS = {
  'mimekit-content-length': 29,
  'mimekit-issue1189': 4,
  'mimekit-simple': 3,
  'mimekit-unmunged': 2,
  'mailbox-lf': 45,
  'mailbox-crlf': 45,
  'list-groups': 18,
  'spam-groups': 11,
  takeout: 3,
};

const DIFFERENCES: Differences = {
  'The name of a zone counts in lower case too (RFC 5322, 4.3).': {
    'mimekit-content-length 22 date': '1996-05-28T18:24:23.000Z',
  },
};

function outline(part: Part, depth = 0): string[] {
  return [
    `${'   '.repeat(depth)}Content-Type: ${part.type}`,
    ...part.children.flatMap((child) => outline(child, depth + 1)),
  ];
}

function tally(names: string[]): Record<string, number> {
  const counts = {};
  for (const name of names) counts[name] = (counts[name] ?? 0) + 1;
  return counts;
}

describeCorpus('public mail folders', 'mbox', (corpus) => {
  const server = useServer();
  const folders = useFolders();
  const messagesOf = (name: string) => folders.at(join(corpus, `${name}.mbox`)).messages();

  for (const [name, count] of Object.entries(COUNTS)) {
    it(`${name} has ${count} messages, each of which can be read`, async () => {
      const { id } = await server().open(join(corpus, `${name}.mbox`), { options: { access: 'r' } });
      assert.equal((await server().rows({ id })).length, count);
      for (let row = 0; row < count; row++)
        assert.ok((await server().request('ties/mail/read', { id, row })).fields.length);
    });
  }

  for (const name of ['mimekit-content-length', 'mimekit-issue1189']) {
    it(`${name} has its messages and parts at the known offsets`, () => {
      const expected = JSON.parse(readFileSync(join(corpus, `${name}.offsets.json`), 'utf8'));
      const source = readFileSync(join(corpus, `${name}.mbox`), 'latin1');
      messagesOf(name).forEach(({ head, parsedMessage }, at) => {
        const marker = head.place!.start - parsedMessage.separator.length;
        const ours = (part: Part): number[][] => [
          [marker + part.start, marker + part.bodyStart, marker + part.end],
          ...part.children.flatMap(ours),
        ];
        const theirs = (part): number[][] => [
          [part.beginOffset, part.headersEndOffset, part.endOffset],
          ...(part.children ?? (part.message ? [part.message.body] : [])).flatMap(theirs),
        ];
        assert.equal(marker, expected[at].mboxMarkerOffset);
        const known = theirs(expected[at].body);
        // With no blank line before the next separator, MimeKit takes the last line's break for the folder's. We do not.
        if (
          at + 1 < expected.length &&
          !/\n\r?\n$/.test(source.slice(0, expected[at + 1].mboxMarkerOffset).slice(-3))
        )
          known[0][2] = expected[at + 1].mboxMarkerOffset;
        assert.deepEqual(ours(parsedMessage.part), known);
      });
    });

    it(`${name} has the known subjects, dates and MIME trees`, () => {
      const summaries = readFileSync(join(corpus, `${name}.summary.txt`), 'utf8')
        .trim()
        .split(/\r?\n\r?\n/);
      messagesOf(name).forEach(({ subject, date, parsedMessage }, at) => {
        const lines = summaries[at].split(/\r?\n/);
        const stated = (field: string): string =>
          lines.find((line) => line.startsWith(`${field}: `))?.slice(field.length + 2) ?? '';
        agrees(DIFFERENCES, `${name} ${at} subject`, subject, stated('Subject'));
        agrees(
          DIFFERENCES,
          `${name} ${at} date`,
          date?.toISOString(),
          new Field('Date', stated('Date')).date?.toISOString(),
        );
        agrees(
          DIFFERENCES,
          `${name} ${at} tree`,
          outline(parsedMessage.part),
          lines
            .filter((line) => /^ *Content-Type/.test(line))
            .map((line) => line.replace(/:.*/, (type) => type.toLowerCase())),
        );
      });
    });
  }

  it('reads LF and CRLF alike', () => {
    const [lf, crlf] = ['lf', 'crlf'].map((ends) =>
      messagesOf(`mailbox-${ends}`).map(({ id, subject, text }) => [id, subject, text]),
    );
    assert.deepEqual(crlf, lf);
  });

  it('tells the software of each list', () => {
    const types = tally(
      messagesOf('list-groups')
        .map(({ head }) => ListGroup.find(head))
        .map((group) => (group ? String(group.type) : 'none')),
    );
    const once = 'CommuniGate CommuniGatePro Ecartis Ezmlm Listar Majordomo Smartlist Sympa YahooGroups none';
    assert.deepEqual(types, { FML: 2, Listbox: 2, Listserv: 2, Mailman: 2, ...tally(once.split(' ')) });
  });

  it('finds the spam groups and their verdicts', () => {
    const groups = messagesOf('spam-groups').flatMap(({ head }) => SpamGroup.find(head));
    assert.deepEqual(tally(groups.map(({ type, spam }) => `${type} ${spam === true}`)), {
      'SpamAssassin true': 5,
      'SpamAssassin false': 1,
      'Habeas-SWE false': 6,
    });
  });

  it("reads a Takeout's labels", () => {
    assert.deepEqual(
      messagesOf('takeout').map(({ labels }) => labels),
      [['Sent'], ['Inbox', 'Opened'], ['Inbox', 'Opened']],
    );
  });
});
