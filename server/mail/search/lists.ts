/** Lists and stars after `=` and `!=`, for the names that are no columns of a mailbox's table. */
import type { Query, Term } from '../../core/expression/tree';
import { withoutOtherQuotes } from '../../core/query/scanner';
import { anyOf, itemsIn } from '../../core/query/shorthands';
import { FURTHER_COLUMNS } from '../table/further-cells';

const NAMES = [...FURTHER_COLUMNS, 'label', 'in', 'filetype'];

/** The value as it was typed, if it may stand for several. It runs on over a blank only beside a comma. */
export function typedList({ name = '', operator, spellings }: Term): string | undefined {
  if (!spellings || !NAMES.includes(name.toLowerCase()) || !['=', '!='].includes(operator)) return undefined;
  if (withoutOtherQuotes(spellings[0]) !== undefined) return undefined;
  const typed = spellings.findLast((spelling) => !/[^\s,]\s+[^\s,]/.test(spelling)) ?? spellings[0];
  return /[,|*]/.test(typed) ? typed : undefined;
}

/** A label or a file's name may hold a comma, so the whole text counts beside its items. */
export function anyListed(typed: string, term: Term): Query {
  return anyOf([typed, ...itemsIn(typed)], term);
}
