import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { attachment, multipart, on, record, records } from '../../support/mail';
import { DELETE, useMailServer } from '../../support/mail-server';
import { scratchFolder } from '../../support/scratch';

const reply = (subject: string, day: number, ...ancestors: string[]): string =>
  record(subject, {
    ...on(`2024-01-0${day}`),
    References: ancestors.map((id) => `<${id}@example.org>`).join(' ') || undefined,
  });

const MAIL =
  record(
    'tax',
    {
      ...on('2023-12-31'),
      From: '=?utf-8?q?Zo=C3=AB?= <z@example.org>',
      'X-Gmail-Labels': 'Unread,Home/Tax papers',
      'Content-Transfer-Encoding': 'base64',
    },
    `${btoa('the invoice is due')}\n`,
  ) +
  record(
    'photos',
    ...multipart('mixed', ['\nLook', attachment('beach.jpg', 'x'.repeat(9000))], {
      ...on('2024-03-01'),
      'X-Gmail-Labels': 'Starred,Home',
    }),
  ) +
  record(
    'news',
    {
      ...on('2024-02-10'),
      From: 'Club <club@example.org>',
      Cc: 'kim@example.org',
      'Content-Type': 'text/html',
      'X-Spam-Flag': 'YES',
      'X-Gmail-Labels': 'Inbox',
    },
    '<b>caf&eacute;</b> inv<i>oice</i>\n',
  );

describe('listing mail', () => {
  const { server, open, list, listed, subjects, change } = useMailServer();

  it('is newest first, or in any other order', async () => {
    const box = await open(MAIL);
    const orders = [
      {},
      { ascending: true },
      { by: 'from', ascending: true },
      { by: 'subject' },
      { by: 'size' },
    ] as const;
    const lists = await Promise.all(
      orders.map(async (order) => (await subjects(await list(box, order))).join(' ')),
    );
    assert.deepEqual(lists, [
      'photos news tax',
      'tax news photos',
      'photos news tax',
      'tax photos news',
      'photos news tax',
    ]);
  });

  for (const [query, found] of Object.entries({
    invoice: 'news tax',
    CAFÉ: 'news',
    zoë: 'tax',
    'from:zoë OR cc:kim': 'news tax',
    'to:bob -subject:tax': 'photos news',
    'body:"is due"': 'tax',
    'body:/inv.ice is/': 'tax',
    'body:tax': '',
    beach: 'photos',
    'filename:.jpg': 'photos',
    'header:"x-spam-flag: yes"': 'news',
    'label:home': 'photos tax',
    'label:tax-papers': 'tax',
    'label="Home/Tax papers"': 'tax',
    'is:unread': 'tax',
    'is:starred has:attachment': 'photos',
    'is:spam has:html': 'news',
    'before:2024/02/10': 'tax',
    'after:2024/02/10': 'photos news',
    'date=2024-02': 'news',
    'date>2024-02': 'photos',
    'date<=2024-02 date>=2024': 'news',
    'date<2024-02-10': 'tax',
    'larger:5K': 'photos',
    'smaller:5K': 'news tax',
  })) {
    it(`finds ${query}`, async () => {
      const box = await open(MAIL);
      assert.equal((await subjects(await list(box, { query }))).join(' '), found);
      assert.equal((await server().select(box, { query })).size, found.match(/\w+/g)?.length ?? 0);
    });
  }

  it('says where a query is wrong', async () => {
    const box = await open(MAIL);
    await assert.rejects(list(box, { query: 'a is:unred' }), /no "is:unred" \(at position 3.*unread/);
    await assert.rejects(list(box, { query: 'larger:big' }), /not a size/);
  });

  it('says where the hits are', async () => {
    const { id } = await open(MAIL);
    const { hits } = await server().request('ties/mail/hits', {
      id,
      query: 'an -b /c+/ is:unread',
      texts: ['ANd b cc', 'unread'],
    });
    assert.deepEqual(hits, [
      [
        [0, 2],
        [6, 8],
      ],
      [],
    ]);
  });

  for (const [what, content, expected] of [
    [
      'references',
      reply('a', 1) + reply('x', 2) + reply('c', 4, 'a', 'b') + reply('b', 3, 'a') + reply('d', 5, 'a'),
      'a .b ..c .d x',
    ],
    [
      'In-Reply-To',
      reply('a', 1) +
        record('b', { ...on('2024-01-02'), 'In-Reply-To': 'Your note <a@example.org> of Monday' }),
      'a .b',
    ],
    [
      'a missing parent',
      reply('b', 2, 'lost') + reply('c', 3, 'lost', 'gone') + reply('d', 4, 'b', 'away'),
      'b .c .d',
    ],
    ['a loop', reply('a', 1, 'b') + reply('b', 2, 'a') + reply('c', 3, 'c'), 'c b .a'],
    [
      "Gmail's threads",
      record('a', { 'X-GM-THRID': '1' }) +
        record('b', { 'X-GM-THRID': '1' }) +
        record('c', { 'X-GM-THRID': '2', References: '<a@example.org>' }),
      'c a .b',
    ],
  ]) {
    it(`threads by ${what}`, async () => {
      const { id } = await list(await open(content), { threads: true });
      await server().request('ties/mail/fold', { id, folded: false });
      assert.equal((await subjects({ id })).join(' '), expected);
    });
  }

  it('lets a folded thread stand for its messages, and opens it to show one', async () => {
    const box = await open(reply('a', 1) + reply('b', 2, 'a') + reply('x', 3));
    const { id } = await list(box, { threads: true });
    assert.deepEqual(
      (await listed({ id })).map((cells) => cells.slice(8)),
      [
        [1, 1, false],
        [2, 2, true],
      ],
    );
    assert.deepEqual(await change({ id }, { rows: [0] }, DELETE), { count: 2 });
    assert.deepEqual(await server().request('ties/mail/locate', { id, origin: 1 }), { row: 1, origin: 0 });
    assert.deepEqual(
      await server().request('ties/mail/locate', { id, messageId: 'b@example.org', unfold: true }),
      { row: 2, origin: 1 },
    );
    assert.deepEqual(await server().request('ties/mail/locate', { id, origin: 1, unread: true }), {
      row: 0,
      origin: 2,
    });
  });

  it('lays out one thread of 20,000', async () => {
    const chain = Array.from({ length: 20_000 }, (_, at) =>
      record(`m${at}`, { 'In-Reply-To': `<m${at - 1}@example.org>` }),
    );
    const { id, size } = await list(await open(chain.join('')), { threads: true });
    assert.deepEqual(
      [size, (await server().request('ties/mail/fold', { id, row: 0, folded: false })).size],
      [1, 20_000],
    );
    assert.equal((await server().request('ties/fetch', { id, start: 19_999, count: 1 })).rows[0][7], 19_999);
  });

  it('takes in new mail, keeps its rows under edits, and drops those that a save removes', async () => {
    const box = await open(records('a', 'b', 'c'));
    const unread = await list(box, { query: 'is:unread' });
    await change(box, { rows: [2] }, { kind: 'mark', flags: { read: true } });
    await change(box, { rows: [0] }, DELETE);
    appendFileSync(box.path, record('d'));
    assert.deepEqual(await subjects(unread), ['d', 'c', 'b', 'a']);
    await server().save(box);
    assert.deepEqual(await subjects(unread), ['d', 'c', 'b']);
  });

  it('lists only the rows of a defined selection, and follows it', async () => {
    const ties = {
      box: { class: 'Mbox', file: 'box.mbox' },
      unread: { class: 'Select', from: 'box', query: 'is:unread' },
    };
    const root = scratchFolder({
      'box.mbox': record('a', { Status: 'RO' }) + records('b', 'c'),
      'ties.jsonc': JSON.stringify({ ties }),
    });
    const unread = await server().open(join(root, 'ties.jsonc'), { name: 'unread' });
    const made = await list(unread);
    assert.deepEqual(await subjects(made), ['c', 'b']);
    assert.equal(
      (await server().request('ties/mail/read', { id: unread.id, row: 2, origin: true })).subject,
      'c',
    );
    await change(made, { rows: [2] }, { kind: 'mark', flags: { read: true } });
    assert.deepEqual(await subjects(made), ['b']);
    assert.deepEqual(await change(unread, {}, DELETE), { count: 1 });
  });

  it('hides what Thunderbird has deleted, unless asked', async () => {
    const box = await open(
      record('a', { 'X-Mozilla-Status': '0009' }) + record('b', { 'X-Mozilla-Status': '0001' }),
    );
    const usual = await list(box);
    assert.deepEqual(
      [await subjects(usual), usual.options.expunged, await subjects(await list(box, { expunged: true }))],
      [['b'], 1, ['b', 'a']],
    );
  });

  it('notes that the table counts what Thunderbird has deleted, which is no fault of the file', async () => {
    const { path } = await open(record('a', { 'X-Mozilla-Status': '0009' }));
    const run = (...words: string[]) =>
      spawnSync(process.execPath, [join(__dirname, '../../../dist/cli.js'), ...words], { encoding: 'utf8' });
    assert.match(run('select', path, '--count').stderr, /1 message that Thunderbird has deleted/);
    assert.equal(run('check', path).status, 0);
  });

  it('counts by label and month for the tree', async () => {
    const { id } = await open(MAIL);
    assert.deepEqual(await server().request('ties/mail/outline', { id, label: 'Home' }), {
      count: 2,
      unread: 1,
      labels: [{ label: 'Home/Tax papers', count: 1, unread: 1 }],
      months: [
        { month: '2024-03', count: 1, unread: 0 },
        { month: '2023-12', count: 1, unread: 1 },
      ],
    });
  });
});
