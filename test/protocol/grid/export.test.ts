import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CancellationTokenSource } from 'vscode-jsonrpc';
import { CANCELLED } from '../../../shared/channel';
import { scratchFile } from '../../support/scratch';
import { uriOf, useServer } from '../../support/server';

const AWKWARD = 'id;"a|b";id\r\n02210;"x,""y""\nz";=1+1\r\n*;;\r\n';

describe('ties/export and ties/copy', () => {
  const server = useServer();
  const open = (content, name = 'table.csv', options = {}) =>
    server().open(scratchFile(name, content), { options });

  async function exported({ id }, format, part = {}) {
    const path = scratchFile('out');
    await server().request('ties/export', { id, uri: uriOf(path), format, ...part });
    return readFileSync(path, 'utf8');
  }

  const objects = ['{"id":"02210","a|b":"x,\\"y\\"\\nz","id_2":"=1+1"}', '{"id":"*","a|b":"","id_2":""}'];
  for (const [format, text] of Object.entries({
    csv: 'id,a|b,id\n02210,"x,""y""\nz",=1+1\n*,,\n',
    tsv: 'id\ta|b\tid\n02210\t"x,""y""\nz"\t=1+1\n*\t\t\n',
    json: `[\n  ${objects.join(',\n  ')}\n]\n`,
    jsonl: `${objects.join('\n')}\n`,
    markdown: '| id | a\\|b | id |\n| --- | --- | --- |\n| 02210 | x,"y"<br>z | =1+1 |\n| \\* |  |  |\n',
    fieldvals: 'id:\na_b:\nid_2:\n=\nid:02210\na_b:x,"y"\nz\nid_2:=1+1\n=\nid:*\na_b:\nid_2:\n=\n',
  })) {
    it(`writes ${format}`, async () => {
      const tie = await open(AWKWARD, 'table.csv', { header: true, separator: ';' });
      assert.equal(await exported(tie, format), text);
    });
  }

  it('writes a view with its unsaved edits, or some rows and columns of it', async () => {
    const tie = await open('name,n\nAnn,1\nBob,2\nCy,3\n');
    await server().edit(tie, { op: 'store', row: 1, column: 0, value: 'Bea' });
    const view = await server().select(tie, { query: 'n>1', sort: [{ by: 'n', reverse: true }] });
    assert.equal(await exported(view, 'csv'), 'name,n\nCy,3\nBea,2\n');
    assert.equal(await exported(view, 'csv', { rows: [{ row: 1, count: 9 }], columns: [0] }), 'name\nBea\n');
  });

  it('leaves out a total row that would stand among the others, and says so', async () => {
    const tie = await open('k,n\na,10\nb,25\nTotal,35\n');
    assert.equal(
      await exported(await server().select(tie, { query: 'n>0' }), 'csv'),
      'k,n\na,10\nb,25\nTotal,35\n',
    );
    const { id } = await server().select(tie, { sort: [{ by: 'n', reverse: true }] });
    const path = scratchFile('out');
    const { notes } = await server().request('ties/export', { id, uri: uriOf(path), format: 'csv' });
    assert.equal(readFileSync(path, 'utf8'), 'k,n\nb,25\na,10\n');
    assert.match(notes.join(), /Row 3 is left out/);
  });

  it('keeps the numbers, lists and strings of JSON', async () => {
    const line = '{"zip":"10115","price":10.50,"id":12345678901234567891,"tags":["a"],"at":{"x":1}}\n';
    assert.equal(await exported(await open(line, 'in.jsonl'), 'jsonl'), line);
  });

  for (const format of ['xlsx', 'parquet'] as const) {
    it(`gives a column one type in ${format}, whichever rows are kept`, async () => {
      const tie = await open(
        'id,zip,phone,change\n1,02210,+16175550123,-12000000\n2,10115,+4722334455,+12000000\n',
      );
      const { id } = await server().select(tie, { query: 'id=2' });
      const path = scratchFile(`out.${format}`);
      await server().request('ties/export', { id, uri: uriOf(path), format });
      assert.deepEqual(await server().rows(await server().open(path)), [
        [2, '10115', '+4722334455', 12_000_000],
      ]);
    });
  }

  for (const format of ['csv', 'tsv'] as const) {
    it(`writes one column as ${format} so that it opens as one, whichever separator its cells hold`, async () => {
      for (const sign of [';', ',', '|', '\t']) {
        const tags = ['x', 'p', 'r'].map((tag) => [`${tag}${sign}y`]);
        const tie = await open(tags.map(([tag]) => `${JSON.stringify({ tag })}\n`).join(''), 'in.jsonl');
        const again = await open(await exported(tie, format), `out.${format}`);
        assert.deepEqual(await server().rows(again), tags);
      }
    });
  }

  it('keeps the cells past the last name', async () => {
    const tie = await open('name,n\nAnn,1\nBob,2,more\nCy,3\n');
    assert.match(await exported(tie, 'markdown'), /^\| name \| n \| C \|\n.*\| Bob \| 2 \| more \|/s);
    assert.match(await exported(tie, 'jsonl'), /{"name":"Bob","n":"2","C":"more"}/);
  });

  it('disarms formulas, but not numbers, from any source other than CSV', async () => {
    const tie = await open('A:\nB:\n=\nA:=1+1\nB:-5\n=\nA:@x\nB:+cmd\n=\n', 'table.fv');
    assert.equal(await exported(tie, 'csv'), "A,B\n'=1+1,-5\n'@x,'+cmd\n");
  });

  it('copies several values as cells beside the text', async () => {
    const { id } = await open('A:\nB:\n=\nA:=1\nB:x\nB:y\n=\n', 'table.fv');
    assert.deepEqual(await server().request('ties/copy', { id, format: 'tsv' }), {
      text: '=1\t"x\ny"\n',
      cells: [['=1', ['x', 'y']]],
    });
  });

  it('leaves the target as it was when it is refused or cancelled', async () => {
    const source = scratchFile('table.csv', `name,n\n${'Ann,1\n'.repeat(300_000)}"x\n=\ny",2\n`);
    const { id } = await server().open(source);
    const target = scratchFile('out', 'old');
    const write = (path, format, token?) =>
      server().request('ties/export', { id, uri: uriOf(path), format }, token);
    await assert.rejects(write(source, 'csv'), /the rows come from that file/);
    await assert.rejects(write(target, 'xml'), /"xml" is not a format/);
    await assert.rejects(write(target, 'fieldvals'), /"name" of row 300001/);
    await assert.rejects(write(join(target, 'below'), 'csv'), /below/);
    const cancelling = new CancellationTokenSource();
    const writing = write(target, 'json', cancelling.token);
    cancelling.cancel();
    await assert.rejects(writing, { code: CANCELLED });
    assert.equal(readFileSync(target, 'utf8'), 'old');
    assert.deepEqual(readdirSync(dirname(target)), ['out']);
  });

  it('refuses a copy that is too large for the clipboard', async () => {
    const { id } = await open(`name,n\n${`${'x'.repeat(10_000)},1\n`.repeat(3300)}`);
    await assert.rejects(server().request('ties/copy', { id, format: 'tsv' }), /Export the rows instead/);
  });
});
