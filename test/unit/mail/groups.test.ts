import assert from 'node:assert/strict';
import { fieldGroups, Head, ListGroup, ResentGroup, SpamGroup } from '../../../server';

const names = ({ fields }: { fields: { name: string }[] }): string[] => fields.map(({ name }) => name);
const headOf = (text: string): Head => new Head(`${text}\n`);

describe('list groups', () => {
  for (const [text, type, version] of [
    ['X-ListServer: CommuniGate List 1.4', 'CommuniGate', '1.4'],
    ['X-ListServer: CommuniGate Pro LIST 4.0.6', 'CommuniGatePro', '4.0.6'],
    ['X-Mailman-Version: 2.1.9\nX-MLServer: fml', 'Mailman', '2.1.9'],
    ['X-Majordomo-Version: 1.94', 'Majordomo', '1.94'],
    ['X-Ecartis-Version: Ecartis v1.0.0', 'Ecartis', '1.0.0'],
    ['X-Listar-Version: Listar v0.129a', 'Listar', '0.129a'],
    ['List-Software: listbox.com v2.0', 'Listbox', '2.0'],
    ['Received: by a.example.org (LISTSERV-TCP/IP release 1.8e)', 'Listserv', '1.8e'],
    ['X-Mailing-List: <l@example.org> archive/latest/12', 'Smartlist'],
    ['Mailing-List: list l@yahoogroups.example.org', 'YahooGroups'],
    ['Mailing-List: contact l-help@example.org; run by ezmlm', 'Ezmlm'],
    ['X-MLServer: fml [fml 4.0.1]', 'FML', '4.0.1'],
    ['List-Unsubscribe: <mailto:sympa@example.org>', 'Sympa'],
    ['Received: (from majordomo@localhost)', 'Majordomo'],
    ['X-Google-Group-Id: 12', 'GoogleGroups'],
  ]) {
    it(`knows ${type} by ${text.split(':')[0]}`, () => {
      const group = ListGroup.find(headOf(text))!;
      assert.deepEqual([group.type, group.version], [type, version]);
    });
  }

  it('finds no list in Delivered-To or Precedence alone', () => {
    assert.equal(ListGroup.find(headOf('Delivered-To: l@example.org\nPrecedence: bulk')), undefined);
  });

  it('is described, added to, cloned, attached and deleted as one', () => {
    const head = headOf(
      'List-Id: Roses <roses.example.org>\nSubject: a\nList-Post: <mailto:roses@example.org>\nX-Mailman-Version: 2.1\nX-Other: 1',
    );
    const group = ListGroup.find(head)!;
    assert.equal(group.description, 'Mailing list Roses <roses@example.org>, run by Mailman 2.1, 3 fields');
    group.add('Precedence', 'list');
    assert.deepEqual(head.names().slice(-2), ['precedence', 'x-other']);
    const copy = group.clone();
    group.delete();
    assert.equal(String(head), 'Subject: a\nX-Other: 1\n\n');
    ListGroup.build({ 'List-Id': '<old.example.org>', 'List-Help': 'x' }).attach(head);
    copy.attach(head);
    assert.deepEqual(names(ListGroup.find(head)!), [
      'List-Id',
      'List-Post',
      'X-Mailman-Version',
      'Precedence',
    ]);
  });
});

describe('resent groups', () => {
  const ROUTE = `Return-Path: <a@example.org>
Delivered-To: b@example.org
Received: from two.example.org (x [192.0.2.1]) by three.example.org (Postfix) with ESMTPS; 1 Jan 2024 10:01:05 +0000
Resent-From: c@example.org
Received: from one.example.org by two.example.org (Exim 4.96); 1 Jan 2024 11:00:05 +0100
Date: 1 Jan 2024 10:00:00 +0000`;

  it('gives one for each Received, newest first, with its delay', () => {
    const groups = ResentGroup.find(headOf(ROUTE));
    assert.deepEqual(groups.map(names), [
      ['Return-Path', 'Delivered-To', 'Received', 'Resent-From'],
      ['Received'],
    ]);
    assert.deepEqual(
      groups.map(({ from, by, software, version, delay }) => [from, by, software, version, delay]),
      [
        ['two.example.org', 'three.example.org', 'Postfix', undefined, 60],
        ['one.example.org', 'two.example.org', 'Exim', '4.96', 5],
      ],
    );
  });

  it('attaches a built one on top, and deletes one alone', () => {
    const head = headOf(ROUTE);
    ResentGroup.find(head)[0].delete();
    ResentGroup.build({ 'Resent-To': 'd@example.org', Received: 'by four.example.org' }).attach(head);
    assert.deepEqual(names(head), ['Received', 'Resent-To', 'Received', 'Date']);
  });
});

describe('spam groups', () => {
  for (const [text, description] of [
    ['X-Spam-Flag: YES\nX-Spam-Status: No, score=7.5', 'SpamAssassin: spam, score 7.5, 2 fields'],
    [
      'X-Spam-Status: No, hits=-1\nX-Spam-Checker-Version: SpamAssassin 3.4.6',
      'SpamAssassin 3.4.6: not spam, score -1, 2 fields',
    ],
    ['X-Site-MailScanner-SpamCheck: spam, SpamAssassin (score=9)', 'MailScanner: spam, score 9, 1 field'],
    ['X-Habeas-SWE-1: winter', 'Habeas-SWE: no verdict, 1 field'],
    ['X-Spamd-Result: default: False [1.20 / 15.00]', 'Rspamd: not spam, score 1.2, 1 field'],
    ['X-Rspamd-Action: add header', 'Rspamd: spam, 1 field'],
  ]) {
    it(`reads ${description}`, () =>
      assert.deepEqual(
        fieldGroups(headOf(text)).map((group) => group.description),
        [description],
      ));
  }

  it("is built from a known filter's fields only", () => {
    assert.equal(SpamGroup.build({ 'X-Spam-Flag': 'YES' }).attach(new Head()).spam, true);
    assert.throws(() => SpamGroup.build({ Subject: 'a' }), /not the fields of a known spam filter/);
  });
});
