/** The fields that say where a message belongs in a list: its date, flags, labels and thread. */
export const TELLING = [
  'date',
  'message-id',
  'references',
  'in-reply-to',
  'content-length',
  'status',
  'x-status',
  'x-mozilla-status',
  'x-mozilla-keys',
  'x-keywords',
  'x-gmail-labels',
  'x-gm-thrid',
] as const;

/** The body of the first field of each name, as `Field.body` has it but for bytes beyond ASCII. */
export type TellingFields = Partial<Record<(typeof TELLING)[number], string>>;

const WANTED = new RegExp(String.raw`\n(${TELLING.join('|')})[ \t]{0,99}:([^\n]*(?:\n[ \t][^\n]*)*)`, 'gi');

/** The fast path of indexing: one pattern over a head, in place of an object for each of its fields. */
export function quickFields(raw: string): TellingFields {
  const fields: TellingFields = {};
  const text = `\n${raw}`;
  for (let found; (found = WANTED.exec(text));) {
    const body = found[2].trim();
    fields[found[1].toLowerCase() as keyof TellingFields] ??= body.includes('\n')
      ? body
          .split('\n')
          .map((line) => line.trim())
          .join(' ')
      : body;
  }
  return fields;
}
