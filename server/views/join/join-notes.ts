/** What a Join has to say of the rows that it matched. */
import type { Problem } from '../../core/row';
import { EXACT_KEYS } from '../../core/types/keys';
import { counted } from '../../core/wording';
import type { JoinKeys } from './join-keys';
import type { Lookup } from './lookup';
import type { Keep, Matches } from './matches';

/** The query that finds the rows with no match. */
export const UNMATCHED = 'is:unmatched';

export function joinNotes(matches: Matches, lookup: Lookup, { overlap }: JoinKeys, keep: Keep): Problem[] {
  const { unmatched, multiplied } = matches;
  const problems: Problem[] = [];
  if (unmatched && keep === 'matched')
    problems.push({ code: 'leftOut', message: `Left out: ${counted(unmatched, 'row')} with no match.` });
  if (unmatched && keep === 'all')
    problems.push({
      code: 'leftOut',
      message: `Left empty: ${counted(unmatched, 'row')} with no match.`,
      rows: { query: UNMATCHED, steps: 0 },
    });
  const variants = lookup.variants ?? matches.variants?.words;
  if (variants)
    problems.push({
      code: 'caveat',
      message: `Spellings such as ${variants} count as one key. Set "exact" to keep them apart.`,
      offer: EXACT_KEYS,
    });
  const repeated = lookup.repeated;
  const choice = overlap ?? (repeated && `"${repeated}" stands in several rows`);
  if (choice)
    problems.push({ code: 'caveat', message: `Where several keys fit, the first counts: ${choice}.` });
  if (multiplied)
    problems.push({
      code: 'caveat',
      message: `Shown more than once: ${counted(multiplied, 'row')} with several matches.`,
    });
  return problems;
}
