import { TieError } from '../../../base/errors';
import type { Work } from '../../../base/work';
import type { Output } from '../../../storage/output';
import type { Letter } from '../mbox/letter';
import type { MboxTable } from '../table/table';

interface Patch {
  row: number;
  date: number;
  version: number;
  number: number;
}

const DIFF = /^(diff --git |--- \S.*\n\+\+\+ \S)/m;

function patchIn(letter: Letter): Pick<Patch, 'version' | 'number'> | undefined {
  const subject = letter.field('subject');
  if (/^(\[[^\]]*\]\s*)*(re|aw)\s*:/i.test(subject)) return undefined;
  const tag = /^(\[[^\]]*\]\s*)*/.exec(subject)?.[0] ?? '';
  const number = Number(/(\d+)\/\d+/.exec(tag)?.[1] ?? 1);
  if (number === 0 || !letter.content.holds((text) => DIFF.test(text))) return undefined;
  return { version: Number(/(?:\b|patch)v(\d+)\b/i.exec(tag)?.[1] ?? 1), number };
}

/** The patches among these rows, in the order to apply them: the last version, without cover letter and replies. */
export function* patchSeries(folder: MboxTable, rows: Uint32Array): Work<number[]> {
  const patches: Patch[] = [];
  for (const row of rows) {
    const { letter, facts } = folder.row(row);
    const patch = patchIn(letter);
    if (patch) patches.push({ ...patch, row, date: facts.date || 0 });
    yield;
  }
  if (patches.length === 0) throw new TieError(`None of these messages of ${folder.name} holds a patch.`);
  const last = patches.reduce((most, { version }) => Math.max(most, version), 0);
  const series = patches.filter(({ version }) => version === last);
  // Numbers that repeat belong to several series, which only their dates can order.
  const numbered = new Set(series.map(({ number }) => number)).size === series.length;
  return series
    .sort((a, b) => (numbered ? a.number - b.number : a.date - b.date || a.number - b.number))
    .map(({ row }) => row);
}

/** As `git format-patch` writes one. Its `From ` lines are not escaped, since `git am` would keep the ">". */
export function* writePatch(letter: Letter, output: Output): Work {
  yield* output.write(`From ${'0'.repeat(40)} Mon Sep 17 00:00:00 2001\n`);
  let ended = true;
  for (const chunk of letter.source()) {
    yield* output.write(chunk);
    ended = chunk.at(-1) === 10;
  }
  yield* output.write(ended ? '\n' : '\n\n');
}
