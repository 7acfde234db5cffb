import { bodyOfNamed, fieldEnd, unfold } from '../message/head/raw-fields';

/** The fields that say where a message belongs in a list: its date, flags, labels and thread. */
export const SUMMARY_FIELDS = [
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
  'x-mozilla-status2',
  'thread-index',
] as const;

/** The body of the first field of each name, as `Field.body` has it but for bytes beyond ASCII. */
export type SummaryFields = Partial<Record<(typeof SUMMARY_FIELDS)[number], string>>;

/** By the first letter of their names: indexes into `SUMMARY_FIELDS`. */
const BY_INITIAL = Array.from({ length: 32 }, (_, letter) =>
  SUMMARY_FIELDS.flatMap((name, index) => ((name.charCodeAt(0) & 31) === letter ? index : [])),
);

/** The fast path of indexing: one pass over a head. */
export function quickFields(raw: string): SummaryFields {
  const bodies = new Array<string | undefined>(SUMMARY_FIELDS.length);
  for (let start = 0, end; start < raw.length; start = end) {
    end = fieldEnd(raw, start);
    for (const index of BY_INITIAL[raw.charCodeAt(start) & 31]) {
      const body = bodyOfNamed(raw, start, SUMMARY_FIELDS[index]);
      if (body) bodies[index] ??= unfold(raw.slice(body, end));
    }
  }
  // Spelled out, so that all have one shape and no name is looked up.
  return {
    date: bodies[0],
    'message-id': bodies[1],
    references: bodies[2],
    'in-reply-to': bodies[3],
    'content-length': bodies[4],
    status: bodies[5],
    'x-status': bodies[6],
    'x-mozilla-status': bodies[7],
    'x-mozilla-keys': bodies[8],
    'x-keywords': bodies[9],
    'x-gmail-labels': bodies[10],
    'x-gm-thrid': bodies[11],
    'x-mozilla-status2': bodies[12],
    'thread-index': bodies[13],
  };
}
