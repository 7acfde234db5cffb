import { type Skim, SKIM_OUT, SKIM_SPARE, SKIM_SPARE_BYTES } from '../../storage/text/skimmer';
import type { Cutter } from '../../storage/text/text-scan';
import { declaredNames } from './record';

/** The kernels try one name after another, so a file with more bytes of names than this does without them. */
const MAX_NAMES = SKIM_SPARE_BYTES;

/** The declared names as the kernels take them. */
export function nameList(names: readonly string[]): Buffer | undefined {
  const entries = names.map((name) => `${String.fromCharCode(name.length + 1)}${name}:`);
  const list = Buffer.from(`${entries.join('')}\0`, 'latin1');
  return list.length <= MAX_NAMES && names.every(({ length }) => length < 200) ? list : undefined;
}

export class FieldValsCutter implements Cutter {
  mayHaveProblem = false;
  private patterns?: { known: RegExp; odd: RegExp };
  private list?: Buffer;
  /** Where the next line that looks like an undeclared field is, in the present block. */
  private nextOdd = -1;
  private readonly blank = /[ \t\r\n]*$/y;

  /** Without `names`, the first record that is cut declares them. */
  constructor(public names?: readonly string[]) {}

  readonly skim: Skim = ({ run, memory }, length) => {
    this.list ??= this.names && nameList(this.names);
    if (!this.list) return 0;
    memory.set(this.list, SKIM_SPARE);
    return run.markFieldVals(length, SKIM_OUT, SKIM_SPARE);
  };

  begin(): void {
    this.nextOdd = -1;
  }

  cut(text: string, start: number, rest: 'more' | 'none' | 'excess'): number {
    let end = terminatorEnd(text, start);
    // Blank lines at the end of the file are no record, and stay with the last one.
    this.blank.lastIndex = end;
    if (end < 0 || (!(text.charCodeAt(end) > 32) && this.blank.test(text))) {
      if (rest !== 'none') return -1;
      end = text.length;
    }
    this.names ??= declaredNames(text.slice(start, end));
    if (!this.patterns) {
      const names = `(?:${this.names.join('|')}):`;
      this.patterns = {
        known: new RegExp(names, 'y'),
        odd: new RegExp(`[\\r\\n](?:(?!${names})[A-Za-z][\\w-]*:|=[ \\t])`, 'g'),
      };
    }
    const { known, odd } = this.patterns;
    if (this.nextOdd < start) {
      odd.lastIndex = start;
      this.nextOdd = odd.exec(text)?.index ?? Infinity;
    }
    known.lastIndex = start;
    this.mayHaveProblem = this.nextOdd < end - 1 || !known.test(text);
    return end;
  }
}

/** The end of the first line from `start` on that is just `=`, after its line break; -1 if there is none. */
function terminatorEnd(text: string, start: number): number {
  const isBreak = (at: number): boolean => text[at] === '\n' || text[at] === '\r';
  for (let at = text.indexOf('=', start); at >= 0; at = text.indexOf('=', at + 1)) {
    if ((at === start || isBreak(at - 1)) && isBreak(at + 1))
      return at + (text.startsWith('\r\n', at + 1) ? 3 : 2);
  }
  return -1;
}
