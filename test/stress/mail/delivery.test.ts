import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { attachment, eml, multipart, needs, record, records } from '../../support/mail';
import { DELETE, useMailServer } from '../../support/mail-server';
import { scratchFile } from '../../support/scratch';
import { uriOf } from '../../support/server';

const DELIVERIES = 200;
/** So many are released before each of our rounds, so that they arrive while we work. */
const BURST = 5;

/** A delivery agent: for each line of its input, it takes the dot-lock with `link` and appends in two writes. */
const AGENT = `
  const fs = require('node:fs');
  const [path] = process.argv.slice(1);
  const own = path + '.agent';
  require('node:readline').createInterface(process.stdin).on('line', (line) => {
    const record = JSON.parse(line);
    fs.writeFileSync(own, process.pid + '\\n');
    for (;;) {
      try { fs.linkSync(own, path + '.lock'); break; } catch (error) { if (error.code !== 'EEXIST') throw error; }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
    const fd = fs.openSync(path, 'a');
    fs.writeSync(fd, record.slice(0, 100));
    fs.fsyncSync(fd);
    fs.writeSync(fd, record.slice(100));
    fs.closeSync(fd);
    for (const file of [path + '.lock', own]) fs.unlinkSync(file);
  });`;

const PYTHON = `
import email.header, json, mailbox, re, sys
def content(part): return re.sub(rb'(?m)^>(>*From )', rb'\\1', part.get_payload(decode=True)).decode().replace('\\r\\n', '\\n')
print(json.dumps([[str(email.header.make_header(email.header.decode_header(m['subject']))), 'R' in m.get_flags(),
  [content(p) for p in m.walk() if not p.is_multipart() and not p.get_filename()], [p.get_filename() for p in m.walk() if p.get_filename()]]
  for m in mailbox.mbox(sys.argv[1])]))`;

describe('a folder that other programs use', () => {
  const { server, open, change } = useMailServer();

  for (const writePolicy of ['replace', 'inplace']) {
    it(`accounts for ${DELIVERIES} deliveries while it deletes and saves, under ${writePolicy}`, async () => {
      const path = scratchFile('spool', records('first'));
      const box = await server().open(path, { options: { writePolicy } });
      const agent = spawn(process.execPath, ['-e', AGENT, path], { stdio: ['pipe', 'inherit', 'inherit'] });
      const ended = once(agent, 'exit');
      const sent = Array.from({ length: DELIVERIES }, (_, at) => `m${at}`);
      const deleted = new Set<unknown>();
      try {
        for (let at = 0; at < DELIVERIES; at += BURST) {
          agent.stdin.write(
            sent
              .slice(at, at + BURST)
              .map((subject) => `${JSON.stringify(record(subject))}\n`)
              .join(''),
          );
          let subjects: unknown[] = [];
          while (!subjects.includes(sent[at]) && agent.exitCode === null)
            subjects = (await server().rows(box)).map((cells) => cells[3]);
          // The last row may be half delivered.
          subjects.pop();
          const row = (at * 7) % subjects.length;
          deleted.add(subjects[row]);
          await change(box, { rows: [row] }, DELETE);
          await server().save(box);
        }
      } finally {
        agent.stdin.end();
      }
      assert.deepEqual(await ended, [0, null]);
      const kept = ['first', ...sent].filter((subject) => !deleted.has(subject));
      assert.equal(deleted.size, DELIVERIES / BURST);
      assert.equal(readFileSync(path, 'utf8'), records(...kept));
      assert.deepEqual(
        (await server().rows(box)).map((cells) => cells[3]),
        kept,
      );
      assert.deepEqual(readdirSync(dirname(path)), ['spool']);
    });
  }

  it("is read to the same messages by Python's mailbox", async function () {
    needs(this, 'python3');
    const parts = multipart('mixed', ['\nHello', attachment('1.bin', 'one'), attachment('2.bin', 'two')]);
    const box = await open(records('a', 'b') + record('c', ...parts) + record('d').trimEnd());
    const awkward = 'From here\n\nFrom ann@example.org Mon Jan  1 10:00:00 2024\nSubject: no\n>From there\n';
    await server().request('ties/mail/import', {
      id: box.id,
      uri: uriOf(scratchFile('e.eml', eml('e', {}, awkward).replaceAll('\n', '\r\n'))),
    });
    await change(box, { rows: [0] }, DELETE);
    await change(box, { rows: [1] }, { kind: 'mark', flags: { read: true } });
    await change(box, { rows: [1] }, { kind: 'field', name: 'Subject', value: 'Grüße' });
    await change(box, { rows: [2] }, { kind: 'strip', index: 0 });
    await server().save(box);
    const [copy, exported] = [scratchFile('copy.mbox'), scratchFile('export.mbox')];
    await server().request('ties/mail/copy', { id: box.id, uri: uriOf(copy) });
    await server().request('ties/mail/export', { id: box.id, uri: uriOf(exported), format: 'mbox' });
    for (const path of [box.path, copy, exported]) {
      assert.deepEqual(JSON.parse(execFileSync('python3', ['-c', PYTHON, path], { encoding: 'utf8' })), [
        ['Grüße', true, ['Text of b.\n'], []],
        [
          'c',
          false,
          ['Hello', '[Attachment removed: 1.bin (application/octet-stream, 4 bytes stored)]\n'],
          ['2.bin'],
        ],
        ['d', false, ['Text of d.\n'], []],
        ['e', false, [awkward], []],
      ]);
    }
  });
});
