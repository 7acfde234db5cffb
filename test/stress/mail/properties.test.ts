import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { Field, fieldGroups, Head, Message } from '../../../server';
import { finish } from '../../../server/base/work';
import { foldAccents } from '../../../server/core/values/text';
import { scanMessages } from '../../../server/mail/folders/mbox/scan';
import { rowsAt } from '../../../server/core/table';
import { plainSearch } from '../../../server/mail/folders/mbox/separator-search';
import { FoundMessages } from '../../../server/mail/list/found-messages';
import { htmlToText } from '../../../server/mail/message/mime/html-text';
import { decodeBody, gather } from '../../../server/mail/message/mime/transfer';
import { quickBase64, quickQuotedPrintable, quickUtf8 } from '../../../server/mail/message/quick-decoders';
import { mailMatcher } from '../../../server/mail/search/matcher';
import { htmlPrefilterFor } from '../../../server/mail/search/prefilters';
import { holdsText } from '../../../server/mail/search/text';
import { quickFields, SUMMARY_FIELDS } from '../../../server/mail/summary/quick-fields';
import { bytesOf } from '../../../server/storage/bytes';
import { chunking } from '../../../server/storage/read/shared-file';
import { attachment, eml, multipart, record, SEPARATOR, useFolders } from '../../support/mail';
import { trials } from '../../support/trials';

const seeded = (numRuns: number) => trials({ seed: 20240101, numRuns });
const textOf = (...pieces: string[]) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 30, size: 'max' }).map((list) => list.join(''));

const SAMPLE =
  record(
    '=?utf-8?q?caf=C3=A9?=',
    { 'X-Gmail-Labels': 'Inbox,"a,b"', 'Content-Length': '13' },
    '>From Russia\n',
  ) +
  record(
    'b',
    ...multipart('mixed', [
      'Content-Transfer-Encoding: quoted-printable\n\na=\nb=E9',
      attachment('a.bin', 'data'),
      `Content-Type: message/rfc822\n\n${eml('inner')}`,
    ]),
  ) +
  record(
    'c',
    {
      References: '<b@example.org>',
      Received: 'by x; 1 Jan 2024 10:00 +0000',
      'List-Id': '<l>',
      'Content-Type': 'text/html',
    },
    '<p>x\n',
  );

const INSERTS = [
  '',
  '\n',
  '\n\n',
  '\r',
  '\r\n',
  '\0',
  '\xff',
  ' ',
  ':',
  '"',
  '(',
  '=?',
  '--mixed\n',
  'From ',
  `\n${SEPARATOR}`,
  '\nContent-Length: 99\n',
];

/** The sample with stretches cut out, and pieces put in that mean something to a scanner. */
const mutated = fc
  .array(fc.tuple(fc.nat(), fc.constantFrom(0, 0, 1, 2, 9, 60, 5000), fc.constantFrom(...INSERTS)), {
    minLength: 1,
    maxLength: 8,
  })
  .map((changes) =>
    changes.reduce((text, [place, cut, insert]) => {
      const at = SEPARATOR.length + 30 + (place % (text.length - SEPARATOR.length - 29));
      return text.slice(0, at) + insert + text.slice(at + cut);
    }, SAMPLE),
  )
  .map((text) => Buffer.from(text, 'latin1'));

describe('mutated mail', () => {
  const { holding } = useFolders();

  it('is split at the same places whatever the size of a block, and no byte is lost', () => {
    fc.assert(
      fc.property(mutated, fc.integer({ min: 1, max: 300 }), (content, block) => {
        const [whole, pieced] = [undefined, block].map((size) => {
          const ends: number[] = [];
          Array.from(
            scanMessages(bytesOf(content), 0, (end) => ends.push(end), { search: plainSearch(size) }),
          );
          return ends;
        });
        assert.deepEqual(pieced, whole);
        assert.equal(whole.at(-1), content.length);
        assert.ok(whole.every((end, at) => end > (whole[at - 1] ?? 0)));
      }),
      seeded(1500),
    );
  });

  it('is indexed and searched by workers as by the server, wherever their chunks end', () => {
    const usual = { ...chunking };
    const answers = (content) => {
      const { table } = holding(content);
      const found = ['café', 'body:russia', 'body:inner OR subject:c', '-x is:unread'].map((query) => {
        const list = new FoundMessages(table, table, { query });
        finish(list.load());
        return [...list.origins];
      });
      const summaries = rowsAt(table, 0, Infinity).map(
        ({ size, summary: { date, flags, id, labels, links } }) => [
          size,
          date,
          flags,
          id,
          labels,
          Array.from(links),
        ],
      );
      return { found, summaries };
    };
    const check = (parts, bytes) => {
      const content = Buffer.concat(parts);
      const expected = answers(content);
      try {
        Object.assign(chunking, { least: 0, lead: 1, bytes });
        assert.deepEqual(answers(content), expected);
      } finally {
        Object.assign(chunking, usual);
      }
    };
    const parts = fc.array(mutated, { minLength: 2, maxLength: 5 });
    fc.assert(fc.property(parts, fc.constant(1), check), seeded(2));
    fc.assert(fc.property(parts, fc.integer({ min: 100, max: 1500 }), check), seeded(100));
  });

  it('can be read in full, and a save changes the one message alone', () => {
    fc.assert(
      fc.property(
        mutated,
        fc.nat(),
        fc.constantFrom('delete', 'mark', 'field', 'strip'),
        (content, choice, action) => {
          const folder = holding(content);
          const stored = (one = folder): string[] =>
            rowsAt(one.table, 0, one.size()).map((_, row) =>
              one.table.file.entry(row).bytes.read(0, Infinity).toString('latin1'),
            );
          const before = stored();
          assert.equal(before.join(''), content.toString('latin1'));
          for (const [row, message] of folder.messages().entries())
            void [
              folder.table.row(row).cells(),
              folder.table.row(row).notes,
              message.text,
              message.html,
              message.attachments.map((one) => one.read()),
            ];

          const row = choice % before.length;
          const message = folder.message(row)!;
          if (action === 'field') message.head.add('X-Note', 'x');
          else if (action === 'strip') message.stripAttachments();
          else message.mark(action === 'mark' ? { flagged: true } : { deleted: true });
          folder.write();
          const reread = holding(readFileSync(folder.path));
          const after = stored(reread);
          const others = (list: string[], remove: number): string[] =>
            list.toSpliced(row, remove).map((one) => one.trimEnd());
          assert.deepEqual(others(after, Number(action !== 'delete')), others(before, 1));
          if (action === 'mark') assert.ok(reread.message(row)!.flags.includes('flagged'));
          for (const one of [folder, reread]) one.close();
        },
      ),
      seeded(200),
    );
  });

  it('comes out of a folder as it went in', () => {
    const body = textOf('From ', '>', '\n', 'x', SEPARATOR, 'Subject: x\n', 'é').map((text) => `${text}\n`);
    fc.assert(
      fc.property(fc.array(body, { minLength: 1, maxLength: 3 }), (bodies) => {
        const sources = bodies.map((text) => eml('a', {}, text));
        const folder = holding('');
        folder.push(...sources);
        folder.close({ write: true });
        assert.deepEqual(holding(readFileSync(folder.path)).messages().map(String), sources);
      }),
      seeded(100),
    );
  });
});

describe('the fast paths of mail', () => {
  const { holding } = useFolders();

  it('find the fields that parsing a head finds', () => {
    const heads = textOf(
      '\nDate',
      '\nSTATUS',
      '\nx-status',
      '\nDated',
      '\nReferences',
      ':',
      ': ',
      ' ',
      '\t',
      '\r',
      '\n ',
      'a',
      '<b>',
    );
    fc.assert(
      fc.property(heads, (text) => {
        const raw = `${text.slice(1)}\n`;
        const head = Head.read(raw);
        for (const name of SUMMARY_FIELDS) {
          assert.equal(quickFields(raw)[name], head.get(name, 0)?.body);
          assert.deepEqual(head.peek(name).map(String), head.all(name).map(String));
        }
      }),
      seeded(2000),
    );
  });

  it('read usual dates as the general parser does', () => {
    const two = (max: number) => fc.nat(max).map((number) => String(number).padStart(2, '0'));
    const parts = fc.tuple(
      fc.nat(32),
      fc.constantFrom('Jan', 'Feb', 'Apr', 'Dec', 'Xyz'),
      fc.integer({ min: 1899, max: 2101 }),
      two(25),
      two(60),
      fc.constantFrom('+0000', '-0330', '+1300 (NZDT)', 'GMT'),
    );
    fc.assert(
      fc.property(parts, ([day, month, year, hour, minute, zone]) => {
        const usual = `Mon, ${day} ${month} ${year} ${hour}:${minute}:07 ${zone}`;
        assert.deepEqual(
          new Field('Date', usual).date,
          new Field('Date', `${usual} (not the usual form)`).date,
        );
      }),
      seeded(3000),
    );
  });

  it('keep every head that holds what is searched for', () => {
    const pieces = [
      'ab',
      'c',
      ' ',
      '"a\\b"',
      '(c)',
      '=?utf-8?b?YQ==?=',
      '=?latin1?q?b=E9?=',
      'é',
      ' at ',
      '@',
      '.',
      '<',
      '>',
      ',',
      '\n ',
    ];
    fc.assert(
      fc.property(textOf(...pieces), fc.nat(), fc.nat(5), (written, start, length) => {
        const folder = holding(
          record('x', { From: written.replace(/\n $/, ''), To: undefined, 'Message-ID': '<x>' }),
        );
        folder.size();
        const from = String(folder.table.row(0).cell(1));
        const value = from.substr(start % (from.length || 1), length + 1);
        const test =
          value &&
          mailMatcher({ kind: 'term', name: 'from', operator: ':', value, regex: false, position: 0 })!;
        if (test) assert.ok(test(folder.table.row(0)), `${value} in ${from}`);
        folder.close();
      }),
      seeded(600),
    );
  });

  it('keep all HTML whose text holds what is searched for', () => {
    const pages = textOf(
      'ab',
      'C',
      ' ',
      '<b>',
      '</b>',
      '<p>',
      '<a href="x">',
      '<!-- x -->',
      '&#97;',
      '&#x42;',
      '&eacute;',
      '&#233;',
      '&#x301;',
      '&shy;',
      '&szlig;',
      '&amp;',
      'é',
    );
    fc.assert(
      fc.property(pages, fc.nat(), fc.nat(8), (html, start, length) => {
        const text = htmlToText(html);
        const piece = text.substr(start % (text.length || 1), length);
        for (const value of [piece.toUpperCase(), foldAccents(piece)]) {
          const term = { kind: 'term', operator: ':', value, regex: false, position: 0 } as const;
          assert.ok(htmlPrefilterFor(term)(html) || !holdsText(term)(text));
        }
      }),
      seeded(3000),
    );
  });

  it('decode a body alike in pieces of any size', () => {
    const bodies = textOf('=41', '=\n', '=', '\n', 'QUJD', 'Q', 'From ', '\r\n');
    fc.assert(
      fc.property(
        bodies,
        fc.constantFrom('base64', 'quoted-printable', '8bit'),
        fc.integer({ min: 4, max: 20 }),
        (text, encoding, size) => {
          const decode = (chunk?: number): Buffer =>
            gather(decodeBody(bytesOf(Buffer.from(text)), encoding, true, chunk));
          assert.deepEqual(decode(size), decode());
        },
      ),
      seeded(2000),
    );
  });

  it('decode a long body with the kernels as without them', () => {
    const quick = { base64: 0, 'quoted-printable': 0 };
    const check = (encoding, start, text, ending) => {
      const body = Buffer.from(`${'QUJD'.repeat(start)}\n${text}${ending}`, 'latin1');
      // Pieces this short are left to the plain code.
      const decode = (chunk?: number) => gather(decodeBody(bytesOf(body), encoding, false, chunk));
      assert.deepEqual(decode(), decode(200));
      if ((encoding === 'base64' ? quickBase64 : quickQuotedPrintable)(body)) quick[encoding]++;
    };
    const start = fc.integer({ min: 64, max: 70 });
    const ending = fc.constantFrom('', '\n', 'QQ==', 'QUI=\r\n', 'Q===\n', 'QQ=Q\n', '=\n', '=4\n');
    const digits = fc.oneof(textOf('a+/9', 'Zz0w', '\n', '\r\n'), textOf('QUJD', 'Q', '=', '-', '\n', 'é'));
    const quoted = textOf('=41', '=c3', '=4', '=\n', '= \t\r\n', '=', '\n', ' ', 'some words', 'é');
    fc.assert(fc.property(fc.constant('base64'), start, digits, ending, check), seeded(2000));
    fc.assert(fc.property(fc.constant('quoted-printable'), start, quoted, ending, check), seeded(2000));
    assert.ok(quick.base64 > 400 && quick['quoted-printable'] > 400, JSON.stringify(quick));
  });

  it('decode UTF-8 with the kernel as Node does', () =>
    fc.assert(
      fc.property(
        fc.nat(16),
        fc.string({ unit: 'binary' }),
        textOf('a', 'é', '大', '😀', '\ufeff'),
        (at, ...parts) => {
          const text = 'x'.repeat(256 + at) + parts.join('');
          assert.equal(quickUtf8(Buffer.from(text)), text);
        },
      ),
      seeded(2000),
    ));

  it('end on fields that are built to make a parser crawl', () => {
    for (const piece of ['(', '"', '<', '=?a?q?', ' ', 'a=', '\\', 'a ', ';', '@', '[', '.']) {
      const body = `x${piece.repeat(200_000 / piece.length)}x`;
      const names = [
        'From',
        'Subject',
        'Date',
        'Content-Type',
        'References',
        'Received',
        'List-Post',
        'X-Gmail-Labels',
        'Status',
      ];
      const folder = holding(names.map((name) => record('a', { [name]: body })).join(''));
      assert.equal(
        folder
          .messages()
          .map((message, row) => [
            folder.table.row(row).cells(),
            message.text,
            fieldGroups(message.head).map(({ description }) => description),
          ]).length,
        names.length,
      );
      assert.equal(Message.from(eml('a', { 'Content-Type': 'text/html' }, body)).text[0], 'x');
    }
  });
});
