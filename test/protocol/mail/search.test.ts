import assert from 'node:assert/strict';
import { attachment, multipart, record } from '../../support/mail';
import { useMailServer } from '../../support/mail-server';
import { scratchFolder } from '../../support/scratch';

const HTML = { 'Content-Type': 'text/html; charset=utf-8' };
const labelled = (subject: string, labels: string): string => record(subject, { 'X-Gmail-Labels': labels });
const withFile = (subject: string, name: string): string =>
  record(subject, ...multipart('mixed', ['\nSee.', attachment(name, 'x')]));
const aged = (subject: string, days: number): string =>
  record(subject, { Date: new Date(Date.now() - days * 86_400_000).toUTCString() });

const SIGNED_SUBJECTS = [
  '[PATCH 1/3] net: turn a -> b',
  'Re: Lunch? :)',
  'Re: x=5 is wrong',
  'Re: use -Wall here',
  'fix(core): crash',
];

/** For each mailbox: its messages, and the subjects that each query finds. */
const SEARCHES: Record<string, [string[], Record<string, string>]> = {
  phrases: [
    [
      record('wrapped', {}, 'the annual\r\ngeneral meeting\n'),
      record('quoted', {}, '> > the annual \n> > general meeting\n'),
      record('spaced', HTML, '<p>annual&nbsp;<b>gen&shy;eral</b>  meeting, don’t</p>\n'),
      record('apart', {}, 'annual > general, meeting 会議の\n資料\n'),
    ],
    { '"annual general meeting"': 'quoted spaced wrapped', "don't": 'spaced', 会議の資料: 'apart' },
  ],
  accents: [
    [
      record('composed', { From: '=?utf-8?q?M=C3=BCller?= <m@example.org>' }, 'Café Straße\n'),
      record('decomposed', {}, 'Cafe\u0301 мой\n'),
      record('entities', HTML, '<p>Caf&eacute; Stra&szlig;e</p>\n'),
      record('plain', {}, 'cafe strasse мои\n'),
    ],
    {
      cafe: 'composed decomposed entities plain',
      café: 'composed decomposed entities',
      'cafe\u0301': 'composed decomposed entities',
      strasse: 'composed entities plain',
      'from:muller': 'composed',
      мои: 'plain',
    },
  ],
  'pasted text': [
    [
      record('Re: lunch'),
      record('Fwd: [dev] Order id: 12 (final)'),
      record('DO NOT REPLY', { From: 'eve@example.org' }),
    ],
    {
      'Re: lunch': 'Re: lunch',
      're:lunch': 'Re: lunch',
      'Subject: lunch': 'Re: lunch',
      'Fwd: [dev] Order id: 12 (final)': 'Fwd: [dev] Order id: 12 (final)',
      'DO NOT REPLY': 'DO NOT REPLY',
      'lunch Ann <ann@example.org>': 'Re: lunch',
    },
  ],
  'subjects with signs': [
    SIGNED_SUBJECTS.map((subject) => record(subject)),
    {
      ...Object.fromEntries(SIGNED_SUBJECTS.map((subject) => [subject, subject])),
      'Re: -lunch -wrong': 'Re: use -Wall here',
      'Re: lunch size>1': 'Re: Lunch? :)',
    },
  ],
  groups: [
    [
      record('a', {}, 'apples and pears\n'),
      record('b', { From: 'bob@example.org', Bcc: 'eve@example.org' }, 'pears\n'),
      record('c', { From: 'cy@example.net' }, 'pearl 2*3\n'),
    ],
    {
      'from:(bob OR cy)': 'b c',
      'from:{bob cy} -pearl': 'b',
      'body:(apples pears)': 'a',
      '{apples from:cy}': 'a c',
      '-{apples "pearl 2"}': 'b',
      '{(apples pears) pearl}': 'a c',
      'from:*@example.net': 'c',
      'app*s': 'a',
      '"app*s"': '',
      '2*3': 'c',
      '+pear OR +pearl': 'c',
      'bcc:eve': 'b',
      'rfc822msgid:<b@example.org>': 'b',
    },
  ],
  files: [
    [
      withFile('pdf', 'Plän 1.PDF'),
      withFile('exe', 'plan.pdf.exe'),
      record('large', {}, `${'x'.repeat(3000)}\n`),
    ],
    { 'filename:*.pdf': 'pdf', 'filename:plan*': 'exe pdf', 'size:2000': 'large', 'size:<2k': 'exe pdf' },
  ],
  labels: [
    [
      labelled('de', 'Posteingang,Ungelesen,Wichtig,Kategorie Werbung'),
      labelled('fr', 'Corbeille,Ouvert,Favoris'),
      labelled('en', 'Sent,Opened,Favoris,Home/Tax Office,Category Updates'),
      record('tagged', { 'X-Keywords': 'b&APw-ro re=c3=a7us r&d-team' }),
    ],
    {
      'in:inbox': 'de',
      'in:trash': 'fr',
      'in:anywhere': 'de en fr tagged',
      'is:important': 'de',
      'is:starred': 'fr',
      'category:promotions': 'de',
      'category:updates': 'en',
      'label:home-tax-office': 'en',
      'has:nouserlabels': 'de fr',
      'label:büro label:reçus label:r&d-team': 'tagged',
    },
  ],
  'lists and the conditions of SQL': [
    [
      record('a', { From: 'a@keep.org', 'X-Keywords': 'tax' }, 'things like that\n'),
      record('b', { From: 'b@also.org', 'X-Keywords': 'house', Cc: 'c@junk.net' }, 'the list is empty\n'),
      record('c', { From: 'c@junk.net', Date: '1 Mar 2025 10:00 +0000' }, 'a date between us and them\n'),
    ],
    {
      'domain=keep.org,also.org': 'a b',
      'domain=keep.org, also.org things': 'a',
      'domain="keep.org,also.org"': '',
      'domain!=keep.org,also.org': 'c',
      'domain!=keep.org empty': 'b',
      '-sender=a@keep.org,b@also.org': 'c',
      'domain=*.org': 'a b',
      'domain!=*.org': 'c',
      'label=tax,house': 'a b',
      'label!=tax,house': 'c',
      'label=ho*': 'b',
      'label!=""': 'a b',
      'domain in (keep.org, also.org)': 'a b',
      'label not in (tax, house)': 'c',
      'not subject in (a, b)': 'c',
      'date between 2024-01-01 and 2024-12-31': 'a b',
      "subject like 'a%'": 'a',
      'sender like %.net': 'c',
      'cc is null': 'a c',
      'label is not null empty': 'b',
      'things like that': 'a',
      'list is empty': 'b',
      'date between us and them': 'c',
    },
  ],
  'words that name flags': [
    [
      record('marked', { Status: 'RO', 'X-Status': 'AF' }),
      labelled('takeout', 'Opened,Starred,Flagstaff'),
      record('worded', {}, 'The answer is red. Open it.\n'),
    ],
    { red: 'worded', answer: 'worded', open: 'worded', flag: 'takeout' },
  ],
  ages: [
    [aged('new', 2), aged('recent', 45), aged('old', 800)],
    { 'newer_than:7d': 'new', 'older_than:1m newer_than:1y': 'recent', 'older_than:2y': 'old' },
  ],
};

describe('searching mail', () => {
  const { server, open, list, subjects } = useMailServer({ env: { TZ: 'America/Los_Angeles' } });

  for (const [what, [messages, queries]] of Object.entries(SEARCHES)) {
    it(`understands ${what}, in a list and in a selection`, async () => {
      const box = await open(messages.join(''));
      for (const [query, wanted] of Object.entries(queries)) {
        assert.equal((await subjects(await list(box, { query }))).sort().join(' '), wanted, query);
        const selected = await server().rows(await server().select(box, { query }));
        assert.equal(
          selected
            .map((cells) => cells[3])
            .sort()
            .join(' '),
          wanted,
          query,
        );
      }
    });
  }

  it('knows the folders for sent mail, spam and the trash by their usual names', async () => {
    const names = ['Gesendet', 'INBOX.Sent', 'Junk', '[Gmail].Trash', 'notes.bin'];
    const files = Object.fromEntries(names.map((name) => [`${name}.mbox`, record(name)]));
    const tie = await server().open(scratchFolder(files));
    for (const [query, wanted] of Object.entries({
      'in:sent': 'Gesendet INBOX.Sent',
      'is:sent': 'Gesendet INBOX.Sent',
      'in:spam': 'Junk',
      'is:spam': 'Junk',
      'in:trash': '[Gmail].Trash',
    }))
      assert.equal((await subjects(await list(tie, { query }))).sort().join(' '), wanted, query);
  });

  it('names what it does not know', async () => {
    const box = await open(record('a'));
    const mistakes: [string, RegExp][] = [
      ['form:ann', /by "form:".*from/],
      ['Re: lunch form:ann', /by "form:"/],
      ['colour:(a b)', /by "colour:"/],
      ['a*p*l*s', /2 stars inside it at most.*in quotes/],
      ['is:snoozed', /no "is:snoozed"/],
      ['from:me', /who "me" is/],
      ['a AROUND 5 b', /AROUND/],
      ['older_than:soon', /not an age/],
      ['from:(a OR b', /never closed/],
      ['from:', /value is missing/],
      [`${'{'.repeat(200)}a${'}'.repeat(200)}`, /too deeply/],
    ];
    for (const [query, message] of mistakes) await assert.rejects(list(box, { query }), message, query);
  });

  it("counts dates in the list's zone, or else in the server's", async () => {
    const box = await open(record('a', { Date: 'Mon, 1 Apr 2024 03:00:00 +0000' }));
    const finds = async (query: string, timeZone?: string): Promise<number> =>
      (await list(box, { query, timeZone })).size;
    for (const query of ['date=2024-03-31', 'date:2024-03', 'after:2024/03/31 before:2024/04/01'])
      assert.deepEqual([await finds(query), await finds(query, 'Asia/Tokyo')], [1, 0], query);
    assert.equal(await finds('after:2024-04-01T02:59Z before:1711940401', 'Asia/Tokyo'), 1);
    const { months } = await server().request('ties/mail/outline', { id: box.id });
    assert.deepEqual(months, [{ month: '2024-03', count: 1, unread: 1 }]);
  });
});
