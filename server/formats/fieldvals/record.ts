/** The text of FieldVals records. These functions work on units as well as on decoded text: names are ASCII. */

export const NAME = /^[A-Za-z][\w-]*$/;
const FIELD_START = /^([A-Za-z][\w-]*):/;
const LINES = /([^\r\n]*)(\r\n|\r|\n|$)/g;

export interface Line {
  text: string;
  start: number;
  /** After its line break. */
  end: number;
}

/** One value of a field, from the start of its name to after its last line. */
export interface Value {
  name: string;
  /** Its lines, joined by LF. */
  text: string;
  start: number;
  end: number;
}

export interface RecordProblem {
  kind: 'undeclared' | 'loose' | 'twice' | 'valued' | 'padded';
  message: string;
  line: Line;
  name?: string;
}

export interface ParsedRecord {
  values: Value[];
  oddities: RecordProblem[];
  /** Where its `=` line starts; its end, if it has none. */
  bodyEnd: number;
  terminated: boolean;
}

export function* linesOf(text: string): Generator<Line, void> {
  for (const { 0: whole, 1: line, index: start } of text.matchAll(LINES)) {
    if (whole) yield { text: line, start, end: start + whole.length };
  }
}

/** The name that a line starts with, if it looks like a field. */
export function fieldName(line: string): string | undefined {
  return FIELD_START.exec(line)?.[1];
}

/** Without `names`, it is the header, which declares them. */
export function parseRecord(text: string, names?: readonly string[]): ParsedRecord {
  const record: ParsedRecord = { values: [], oddities: [], bodyEnd: text.length, terminated: false };
  for (const line of linesOf(text)) {
    if (line.text === '=') return { ...record, bodyEnd: line.start, terminated: true };
    const name = fieldName(line.text);
    const last = record.values.at(-1);
    const note = (kind: RecordProblem['kind'], message: string): void => {
      record.oddities.push({ kind, message, line, name });
    };
    if (name !== undefined && (!names || names.includes(name))) {
      const value = line.text.slice(name.length + 1);
      if (!names && record.values.some((other) => other.name === name))
        note('twice', `"${name}" is declared twice.`);
      if (!names && value.trim())
        note('valued', `"${name}" has a value, but the first record only declares names and is not data.`);
      record.values.push({ name, text: value, start: line.start, end: line.end });
      continue;
    }
    if (name !== undefined && !line.text.startsWith('//', name.length + 1)) {
      note(
        'undeclared',
        `"${name}" looks like a field but is not declared, so the line ${last ? `continues "${last.name}"` : 'belongs to no field'}.`,
      );
    } else if (/^=[ \t]+$/.test(line.text)) {
      note('padded', 'a line with blanks after its "=" does not end a record.');
    } else if (line.text.trim() && (!last || !names)) {
      note(
        'loose',
        names ? 'text stands before the first field, and belongs to none.' : 'a line declares no name.',
      );
    }
    if (last && names) [last.text, last.end] = [`${last.text}\n${line.text}`, line.end];
  }
  return record;
}

export function declaredNames(header: string): string[] {
  return [...new Set(parseRecord(header).values.map(({ name }) => name))];
}

/** Why a value cannot be written, if so: the format has no escapes. */
export function whyUnwritable(value: string, names: readonly string[]): string | undefined {
  for (const line of value.split(/\r\n|\r|\n/).slice(1)) {
    if (line === '=') return 'a line that is just "=" would end the record';
    if (names.includes(fieldName(line) ?? ''))
      return `a line that starts with "${fieldName(line)}:" would start that field`;
  }
  return undefined;
}

export function fieldText(name: string, value: string, lineBreak: string): string {
  return `${name}:${value.replace(/\r\n|\r|\n/g, lineBreak)}${lineBreak}`;
}
