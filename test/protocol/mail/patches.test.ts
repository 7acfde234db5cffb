import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { attachment, eml, multipart, needs, record } from '../../support/mail';
import { useMailServer } from '../../support/mail-server';
import { scratchFolder } from '../../support/scratch';
import { uriOf } from '../../support/server';

const diff = (name: string, line: string): string =>
  `diff --git a/${name} b/${name}\nnew file mode 100644\n--- /dev/null\n+++ b/${name}\n@@ -0,0 +1 @@\n+${line}\n`;

/** A patch that adds the file `name`, with the line `name` and `note`. */
const patch = (tag: string, name: string, note = '', fields = {}): string =>
  record(`[${tag}] Add ${name}`, fields, `---\n${diff(name, name + note)}-- \n2.43.0\n`);

const formatted = (name: string): string =>
  `From ${'a'.repeat(40)} Mon Sep 17 00:00:00 2001\n${eml(`[PATCH] Add ${name}`, {}, `---\n${diff(name, name)}`)}`;

const FIRST = patch('PATCH 1/3', 'a') + patch('PATCH 2/3', 'b') + patch('PATCH 3/3', 'c');

describe('exporting patches', () => {
  const { server, open } = useMailServer();
  beforeEach(function () {
    needs(this, 'git');
  });

  /** The log of a new repository after `git am`. */
  async function applied(content: string): Promise<string> {
    const repository = scratchFolder();
    const path = join(scratchFolder(), 'series');
    const { id } = await open(content);
    await server().request('ties/mail/export', { id, uri: uriOf(path), format: 'patches' });
    const settings = ['user.name=Bob', 'user.email=bob@example.org', 'commit.gpgsign=false'].flatMap(
      (one) => ['-c', one],
    );
    const git = (...given: string[]): string =>
      execFileSync('git', [...settings, ...given], { cwd: repository, encoding: 'utf8', stdio: 'pipe' });
    git('init');
    git('am', path);
    return git('log', '--reverse', '-p');
  }

  const SERIES: [what: string, content: string, lines: string[]][] = [
    ['one patch sent again', FIRST + patch('PATCH v2 2/3', 'b', '2'), ['a', 'b2', 'c']],
    ['one patch sent again without its number', FIRST + patch('PATCH v2', 'c', '2'), ['a', 'b', 'c2']],
    [
      'a shorter second version',
      FIRST + patch('PATCH v2 2/2', 'd') + patch('PATCH v2 1/2', 'a', '2'),
      ['a2', 'd'],
    ],
    ['a patch that came twice', FIRST + patch('dev] [PATCH 2/3', 'b'), ['a', 'b', 'c']],
    [
      'a patch whose title starts with "Re:", but no reply',
      ['[PATCH] Re: a', '[dev] Re: [PATCH] b']
        .map((subject) => record(subject, {}, `---\n${diff(subject.slice(-1), subject.slice(-1))}`))
        .join(''),
      ['a'],
    ],
    ['unrelated patches of different versions', patch('PATCH', 'a') + patch('PATCH v3', 'b'), ['a', 'b']],
    [
      'an attached diff',
      record('[PATCH] Add a', ...multipart('mixed', ['\nSee.\n---', attachment('a.diff', diff('a', 'a'))])),
      ['a'],
    ],
    [
      'attached commits',
      record(
        'Two fixes',
        ...multipart('mixed', [
          '\nSee.',
          ...['a', 'b'].map((name) => attachment(`${name}.patch`, formatted(name))),
        ]),
      ),
      ['a', 'b'],
    ],
  ];
  for (const [what, content, lines] of SERIES) {
    it(`applies ${what}`, async () => {
      assert.deepEqual((await applied(content)).match(/(?<=^\+)\w+/gm), lines);
    });
  }

  it('refuses part of a version that is cut differently', async () => {
    await assert.rejects(applied(FIRST + patch('PATCH v2 2/4', 'b', '2')), /has 4 patches, and only 1/);
  });

  it('gives git the address that an archive has disguised', async () => {
    const log = await applied(patch('PATCH', 'a', '', { From: 'zoe at example.org (=?utf-8?q?Zo=C3=AB?=)' }));
    assert.match(log, /^Author: Zoë <zoe@example.org>$/m);
  });
});
