import { button, element } from '../../common/dom';

/** A browser lays out this many characters at once; more wait for a click. */
const FIRST_PART = 300_000;
const MAX_LEVEL = 8;
const LINK = /\b(?:https?:\/\/|mailto:|www\.)[^\s<>"]{2,2000}/g;
const DIFF_HEAD =
  /^(diff |index [\da-f]+\.\.|(new|deleted) file |(old|new) mode |rename |similarity |Index: |={60})/;

/** Lines that follow one another at one level of quoting, and look alike. */
interface Block {
  level: number;
  kind: string;
  lines: string[];
}

/** Says of each line in turn what it is in a patch, if anything. A hunk's head tells how long it is. */
function patchReader(): (line: string, next: string) => string {
  let [old, fresh] = [0, 0];
  return (line, next) => {
    const hunk = /^@@ -\d+(?:,(\d+))? \+\d+(?:,(\d+))? @@/.exec(line);
    if (hunk) {
      [old, fresh] = [Number(hunk[1] ?? 1), Number(hunk[2] ?? 1)];
      return 'hunk';
    }
    if ((old > 0 || fresh > 0) && /^([-+ \\]|$)/.test(line)) {
      if (/^([- ]|$)/.test(line)) old--;
      if (/^([+ ]|$)/.test(line)) fresh--;
      if (line.startsWith('+')) return 'added';
      return line.startsWith('-') ? 'removed' : 'context';
    }
    old = 0;
    fresh = 0;
    const names =
      (line.startsWith('--- ') && next.startsWith('+++ ')) ||
      (line.startsWith('+++ ') && next.startsWith('@@'));
    return names || DIFF_HEAD.test(line) ? 'file' : '';
  };
}

function blocksOf(text: string): Block[] {
  const lines = text.split('\n').map((line) => {
    const marks = /^(?:> ?)*/.exec(line)![0];
    return { level: marks.replaceAll(' ', '').length, line: line.slice(marks.length) };
  });
  const readers = new Map<number, ReturnType<typeof patchReader>>();
  const blocks: Block[] = [];
  let signature = false;
  lines.forEach(({ level, line }, at) => {
    if (!readers.has(level)) readers.set(level, patchReader());
    const patch = readers.get(level)!(line, lines[at + 1]?.line ?? '');
    signature = level === 0 && !patch && (signature || line === '-- ');
    const kind = signature ? 'signature' : patch;
    const last = blocks.at(-1);
    if (last?.level === level && last.kind === kind) last.lines.push(line);
    else blocks.push({ level, kind, lines: [line] });
  });
  return blocks;
}

/** Without the marks that end the sentence around it, and a bracket that it did not open. */
function trimLink(link: string): string {
  const bare = link.replace(/[.,;:!?'*\]]+$/, '');
  return bare.endsWith(')') && !bare.includes('(') ? trimLink(bare.replace(/\)+$/, '')) : bare;
}

function linked(text: string): (string | HTMLElement)[] {
  const pieces: (string | HTMLElement)[] = [];
  let done = 0;
  for (const { 0: found, index } of text.matchAll(LINK)) {
    const link = trimLink(found);
    const url = link.startsWith('www.') ? `https://${link}` : link;
    pieces.push(text.slice(done, index), element('a', { href: '#', 'data-link': url }, link));
    done = index + link.length;
  }
  return [...pieces, text.slice(done)];
}

/** A message's text, with its levels of quoting, its links and the colours of its patches. */
export function plainText(text: string, limit = FIRST_PART): HTMLElement {
  const node = element('div', { class: 'plain' });
  const open = [node as HTMLElement];
  for (const { level: given, kind, lines } of blocksOf(text.slice(0, limit).trimEnd())) {
    const level = Math.min(given, MAX_LEVEL);
    open.splice(level + 1);
    while (open.length <= level) open.push(open[open.length - 1].appendChild(element('blockquote')));
    const block = open[level].appendChild(element('div', { class: kind || undefined }));
    for (const piece of linked(`${lines.join('\n')}\n`)) block.append(piece);
  }
  if (text.length > limit)
    node.append(
      button(
        { class: 'secondary' },
        () => node.replaceWith(plainText(text, Infinity)),
        'Show the Whole Text',
      ),
    );
  return node;
}
