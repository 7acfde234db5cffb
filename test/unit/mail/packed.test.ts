import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Message } from '../../../server';
import { strippable } from '../../../server/mail/edit/strippable';
import { gather } from '../../../server/mail/message/mime/transfer';
import { attachment, eml, multipart, PIXEL } from '../../support/mail';
import { compressedRtf, messageProperties, packedFile, tnef } from '../../support/tnef';
import { trials } from '../../support/trials';

const text = (body, type = 'text/plain') => `Content-Type: ${type}\n\n${body}`;
const made = (subtype, ...parts) => Message.from(eml('a', ...multipart(subtype, parts)));
const mixed = (...parts) => made('mixed', ...parts);
const filesOf = ({ parsedMessage }: Message) =>
  Object.fromEntries(
    parsedMessage.content.attached
      .filter(({ inline }) => !inline)
      .map(({ name, part }) => [name, gather(part.content()).toString('latin1')]),
  );
const stripped = ({ parsedMessage }: Message) => strippable(parsedMessage).map(({ name }) => name);

describe('winmail.dat', () => {
  const packed = (...attributes) => attachment('winmail.dat', tnef(...attributes), 'application/ms-tnef');

  it('lists its files under their long names, beside itself', () => {
    const message = mixed(
      text('See these.'),
      packed(packedFile('Übersicht 2024.xlsx', 'one'), packedFile('b.txt', '')),
    );
    const { 'winmail.dat': whole, ...files } = filesOf(message);
    assert.deepEqual(
      [files, message.text, whole.length > 0],
      [{ 'Übersicht 2024.xlsx': 'one', 'b.txt': '' }, 'See these.', true],
    );
    assert.deepEqual(stripped(message), ['winmail.dat']);
  });

  it('is known by its name, and so is a message that is packed in it', () => {
    const inner = tnef(packedFile('deep.txt', 'two'));
    const message = mixed(text('Hi.'), attachment('WINMAIL.DAT', tnef(packedFile('Fwd', inner))));
    assert.equal(filesOf(message)['deep.txt'], 'two');
  });

  it('gives its rich text where the message has no other, and is then never stripped', () => {
    const rtf = String.raw`\ansi\ansicpg1252{\fonttbl{\f0 Arial;}{\f1\fcharset204 Arial;}}{\*\generator x;}Gr\'fc\'dfe \{a\}\par {\f1\'e4\'e0} \u8364?5}`;
    const message = mixed(text(''), packed(messageProperties({ 0x1009: compressedRtf(rtf) })));
    assert.deepEqual([message.text.trim(), stripped(message)], ['Grüße {a}\nда €5', []]);
  });

  it('gives its HTML, with its pictures, as the other form of the text', () => {
    const html = Buffer.from('<p>We meet at <b>noon</b>.<img src="cid:logo"></p>');
    const logo = packedFile('logo.gif', Buffer.from(PIXEL, 'base64'), { 0x3712: 'logo' });
    const message = mixed(text('We meet at noon.'), packed(messageProperties({ 0x1013: html }), logo));
    assert.deepEqual(
      [message.text, message.html, Object.keys(filesOf(message))],
      ['We meet at noon.', html.toString(), ['winmail.dat']],
    );
  });

  it('gives what it can when it is cut off, and says so', () => {
    const whole = tnef(packedFile('a.txt', 'one'), packedFile('b.txt', 'x'.repeat(500)));
    const message = mixed(attachment('winmail.dat', whole.subarray(0, -400)));
    assert.equal(filesOf(message)['a.txt'], 'one');
    assert.match(message.parsedMessage.notes.join(), /damaged/);
  });

  it('never fails on damaged bytes', () => {
    const whole = tnef(
      messageProperties({ 0x1009: compressedRtf(' a}'), 0x3fde: Buffer.of(1) }),
      packedFile('a.txt', 'one'),
    );
    const damage = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { maxLength: 4 });
    fc.assert(
      fc.property(damage, (changes) => {
        const bytes = Buffer.from(whole);
        for (const [at, byte] of changes) bytes[at] = byte;
        const message = mixed(text('Hello.'), attachment('winmail.dat', bytes));
        assert.ok(message.text.startsWith('Hello.') && 'winmail.dat' in filesOf(message));
      }),
      trials({ seed: 1, numRuns: 1000 }),
    );
  });
});

describe('S/MIME', () => {
  const hex = (digits) => Buffer.from(digits, 'hex');
  const open = (tag, ...inside) => Buffer.concat([Buffer.of(tag, 0x80), ...inside, Buffer.of(0, 0)]);
  const piece = (content) =>
    Buffer.concat([Buffer.of(4, 0x82, content.length >> 8, content.length), Buffer.from(content)]);
  /** With no lengths and in two pieces, as Outlook and Thunderbird stream it. */
  const signed = (content, kind = '02') => {
    const pieces = open(0x24, piece(content.slice(0, 9)), piece(content.slice(9)));
    const data = open(0x30, hex('06092a864886f70d010701'), open(0xa0, pieces));
    return open(
      0x30,
      hex(`06092a864886f70d0107${kind}`),
      open(0xa0, open(0x30, hex('0201013100'), data, hex('3100'))),
    );
  };

  it('shows the text and the files inside a signature, which stripping leaves alone', () => {
    const inner = eml('a', ...multipart('related', [text('Approved.'), attachment('deal.pdf', 'pdf')]));
    const message = mixed(attachment('smime.p7m', signed(inner), 'application/x-pkcs7-mime'));
    assert.deepEqual(
      [message.text, filesOf(message), stripped(message)],
      ['Approved.', { 'deal.pdf': 'pdf' }, []],
    );
    assert.match(message.parsedMessage.notes.join(), /does not check signatures/);
  });

  it('leaves a signed document as a file, and says that encrypted mail is so', () => {
    const type = 'application/pkcs7-mime; smime-type=';
    const document = mixed(attachment('invoice.xml.p7m', signed(text('a')), `${type}signed-data`));
    const encrypted = mixed(attachment('smime.p7m', signed(text('a'), '03'), `${type}enveloped-data`));
    assert.deepEqual([document, encrypted].map(filesOf).map(Object.keys), [
      ['invoice.xml.p7m'],
      ['smime.p7m'],
    ]);
    assert.match(encrypted.parsedMessage.notes.join(), /It is encrypted/);
  });
});

describe('uuencoded files in the text', () => {
  const block = (name) => `begin 644 ${name}\n#0V%T\n\`\nend\n`;

  it('become attachments, and the text around them stays', () => {
    const body = `Before.\n${block('a b.txt')}Between.\n${block('c.bin')}After.\n`;
    for (const lineBreak of ['\n', '\r\n']) {
      const message = Message.from(eml('a', {}, body).replaceAll('\n', lineBreak));
      assert.deepEqual(
        [message.text, filesOf(message)],
        ['Before.\nBetween.\nAfter.\n', { 'a b.txt': 'Cat', 'c.bin': 'Cat' }],
      );
    }
  });

  for (const body of [
    'Such a file starts with\nbegin 644 name\nand has lines until the\nend\n',
    block('quoted').replace(/^(?=.)/gm, '> '),
    'begin 644 cut\n#0V%T\n',
  ]) {
    it(`are not seen in ${JSON.stringify(body.slice(0, 20))}`, () => {
      const message = Message.from(eml('a', {}, body));
      assert.deepEqual([message.text, filesOf(message)], [body, {}]);
    });
  }
});

describe('what only looks like a file', () => {
  const fork = attachment('report.pdf', Buffer.of(0, 5, 0x16, 7, 0, 2, 0, 0), 'application/applefile');

  it("gives an old Mac file's name to its data", () => {
    const nameless = 'Content-Type: application/pdf\n\ndata';
    assert.deepEqual(filesOf(made('appledouble', fork, nameless)), { 'report.pdf': 'data' });
    assert.deepEqual(Object.keys(filesOf(mixed(fork, attachment('report.pdf', 'data')))), [
      'report.pdf.rsrc',
      'report.pdf',
    ]);
  });

  for (const [fields, line] of [
    [
      'X-Mozilla-Altered: AttachmentDetached\nX-Mozilla-External-Attachment-URL: file:///a.zip',
      '[Attachment detached: a.zip, saved as file:///a.zip]',
    ],
    ['X-Mozilla-Altered: AttachmentDeleted; date="Tue Mar 05 11:00:00 2024"', '[Attachment deleted: a.zip]'],
    ['X-Apple-Content-Length: 5000', '[Attachment not stored in this mailbox: a.zip]'],
  ]) {
    it(`says ${line}`, () => {
      const message = mixed(text('Here.'), `${fields}\n${attachment('a.zip', '')}`);
      assert.deepEqual([message.text, filesOf(message)], [`Here.\n${line}\n`, {}]);
    });
  }
});

describe('the forms of a message', () => {
  const withId = (id, ...file) =>
    `Content-ID: <${id}>\n${attachment(...file).replace('attachment;', 'inline;')}`;

  it('lists what its HTML does not show', () => {
    const html = text('<img src="cid:logo"><a href="cid:linked">bill</a>', 'text/html');
    const parts = [
      withId('logo', 'logo.gif', 'a', 'image/gif'),
      withId('photo', 'photo.gif', 'b', 'image/gif'),
      withId('linked', 'bill.pdf', 'c', 'application/pdf'),
    ];
    assert.deepEqual(filesOf(made('related', html, ...parts)), { 'photo.gif': 'b', 'bill.pdf': 'c' });
  });

  for (const [plain, html, shown] of [
    [
      'Code 1.',
      '<html><head><style>p {}</style></head><body><p>&nbsp;</p></body></html>',
      ['Code 1.', undefined],
    ],
    ['\u00a0\n\n', '<p>Code 2.</p>', ['Code 2.', '<p>Code 2.</p>']],
    [
      'Code 3.',
      '<img src="https://example.org/a.png">',
      ['Code 3.', '<img src="https://example.org/a.png">'],
    ],
  ] as const) {
    it(`passes over an empty one, for ${shown[0]}`, () => {
      const message = made('alternative', text(plain), text(html, 'text/html'));
      assert.deepEqual([message.text.trim(), message.html], shown);
    });
  }
});

describe('an invitation', () => {
  const calendar = (lines, before = 'METHOD:REQUEST') =>
    `BEGIN:VCALENDAR\nVERSION:2.0\n${before}\nBEGIN:VEVENT\nUID:1\n${lines.join('\n')}\nEND:VEVENT\nEND:VCALENDAR\n`;
  const shown = (...given: Parameters<typeof calendar>) =>
    mixed(text(calendar(...given), 'text/calendar')).text;

  it('is shown as an event, and can still be saved', () => {
    const ics = calendar([
      'SUMMARY:Budget\\, sec\n ond round',
      'DTSTART;TZID=Somewhere:20240312T090000',
      'DURATION:PT90M',
      'LOCATION:Room <1>',
      'ORGANIZER;CN=Ann:mailto:ann@example.org',
      'ATTENDEE;PARTSTAT=DECLINED:mailto:bob@example.org',
      'DESCRIPTION:Do come.',
    ]);
    const message = made(
      'alternative',
      text('Do come.'),
      text('<p>Do come.</p>', 'text/html'),
      text(ics, 'text/calendar'),
      attachment('invite.ics', ics),
    );
    assert.match(
      message.text,
      /^Do come\.\nInvitation: Budget, second round\nWhen: Tue,? 12 Mar 2024, 09:00 ?– ?10:30 \(Somewhere\)\nWhere: Room <1>\nOrganizer: Ann <ann@example.org>\nAttendees: bob@example.org \(declined\)\n$/,
    );
    assert.match(message.html, /<p>Do come.*Where: Room &(lt|#60);1/s);
    assert.equal(filesOf(message)['invite.ics'], ics);
  });

  it("gives its time in the reader's zone, if it defines its own", () => {
    const zone =
      'BEGIN:VTIMEZONE\nTZID:East\nBEGIN:STANDARD\nDTSTART:16010101T000000\nTZOFFSETFROM:+0300\nTZOFFSETTO:+0300\nEND:STANDARD\nEND:VTIMEZONE';
    const local = new Date('2024-03-12T06:00Z').toLocaleTimeString('en-GB').slice(0, 5);
    assert.match(
      shown(['DTSTART;TZID=East:20240312T090000'], zone),
      new RegExp(`When: .*2024, ${local} \\S+\\n`),
    );
  });

  it('says in words how it repeats, and gives a rule that has none as it is written', () => {
    const rules = {
      'FREQ=WEEKLY;BYDAY=TU,TH;COUNT=10': /^every week, on Tuesday and Thursday, 10 times$/,
      'FREQ=MONTHLY;INTERVAL=2;BYDAY=-1FR': /^every 2 months, on the last Friday$/,
      'FREQ=MONTHLY;BYMONTHDAY=12;UNTIL=20240612':
        /^every month, on day 12 of the month, until Wed,? 12 Jun 2024$/,
      'FREQ=MONTHLY;BYDAY=MO,TU;BYSETPOS=1': /^FREQ=MONTHLY;.*BYSETPOS=1$/,
    };
    for (const [rule, words] of Object.entries(rules)) {
      const description = shown(['DTSTART:20240312T090000', `RRULE:${rule}`]);
      assert.match(/^Repeats: (.*)/m.exec(description)?.[1] ?? '', words);
    }
  });

  it('tells of whole days, of a cancellation, and of its description where nothing else does', () => {
    const lines = [
      'SUMMARY:Fair',
      'DTSTART;VALUE=DATE:20240312',
      'DTEND;VALUE=DATE:20240313',
      'DESCRIPTION:Rain.',
    ];
    assert.match(shown(lines, 'METHOD:CANCEL'), /^Cancelled: Fair\nWhen: Tue,? 12 Mar 2024\n\nRain\.\n$/);
  });

  it('that is damaged stays a file', () => {
    const message = mixed(text('Hi.'), text('BEGIN:VCALENDAR\nBEGIN:VEV', 'text/calendar'));
    assert.deepEqual([message.text, Object.keys(filesOf(message))], ['Hi.', ['part-1.ics']]);
  });
});
