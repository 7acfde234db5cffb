import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Mbox, tie, tied } from '../../../server';
import { finish } from '../../../server/base/work';
import { compileQuery } from '../../../server/core/query/compile';
import { parseQuery } from '../../../server/core/query/parse';
import { ColumnTypes } from '../../../server/core/types/column-types';
import { recordPrefilterFor } from '../../../server/mail/search/prefilters';
import { record } from '../../support/mail';
import { scratchFile } from '../../support/scratch';
import { seedOr } from '../../support/trials';

const FIELDS = [
  { Subject: '=?utf-8?b?d29yaw==?=' },
  { From: '"Wo\\rk" <a@example.org>' },
  { Status: 'RO' },
  { 'Message-ID': undefined },
  { 'X-Mozilla-Keys': '$label2' },
  { 'X-Gmail-Labels': 'Work' },
  { 'Content-Type': 'text/plain; charset=utf-8' },
  { 'Content-Type': 'text/plain; charset=utf-7' },
  { 'Content-Type': 'text/plain;\n format=flowed; delsp=yes' },
  { 'Content-Type': 'text/html' },
  { 'Content-Type': 'application/pdf' },
  { 'Content-Transfer-Encoding': '8bit' },
  { 'Content-Transfer-Encoding': 'base64' },
  { 'Content-Transfer-Encoding': 'quoted-printable' },
  { 'Content-Disposition': "attachment; filename*=utf-8''%77ork" },
];
const BODIES = [
  'other',
  'WÖRK',
  'wo\u00adrk',
  'wo=\nrk',
  'd29yaw==',
  'wo<b>rk',
  '> wo \n> rk',
  '+AHc-ork',
  '東\n> 京',
];
const QUERIES = [
  'work',
  'body:wor*',
  'from:work',
  'work OR other',
  'work -other',
  'read',
  'part',
  'invalid',
  '2024',
  '東京',
];

describe('the search of plain records by their bytes', () => {
  it('rules out many messages, and none that the query finds', () => {
    const message = fc.tuple(fc.subarray(FIELDS, { maxLength: 2 }), fc.constantFrom(...BODIES));
    const records = fc
      .sample(message, { seed: seedOr(9), numRuns: 1500 })
      .map(([fields, body]) => record('a', Object.assign({}, ...fields), `${body}\n`));
    using messages = tie(Mbox, scratchFile('box.mbox', records.join('')));
    const { table } = tied(messages);
    finish(table.load());
    let ruledOut = 0;
    for (const text of QUERIES) {
      const query = parseQuery(text, table);
      const [finds, isRuledOut] = [
        finish(compileQuery(query, new ColumnTypes(table))),
        recordPrefilterFor(query),
      ];
      for (const [at, bytes] of records.entries()) {
        if (!isRuledOut(Buffer.from(bytes))) continue;
        ruledOut++;
        assert.ok(!finds(table.row(at)), `${text} finds ${bytes}`);
      }
    }
    assert.ok(ruledOut > 1000);
  });
});
