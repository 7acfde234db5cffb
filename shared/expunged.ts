import type { Problem } from './table';

/** Finds the mail that Thunderbird has deleted, and that is still in its file. */
export const EXPUNGED_QUERY = 'is:expunged';

/** The note on such mail is about figures. It is no fault of the file, and a list hides those messages anyway. */
export function isExpungedNote({ rows }: Problem): boolean {
  return rows?.query === EXPUNGED_QUERY;
}
