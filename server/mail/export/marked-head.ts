import type { Head } from '../message/head/head';
import type { ParsedMessage } from '../message/parsed-message';
import {
  ALL_FLAGS,
  conventionOf,
  EXPUNGED,
  type FlagFormat,
  FLAGS,
  flagsOf,
  writeFlags,
} from '../summary/flags';
import { addKeywords } from '../summary/keywords';
import { quickFields } from '../summary/quick-fields';

/** A message's head with the flags and keywords that its folder holds for it. `convention` is that of its new folder. */
export function markedHead({ part, outerFlags, storedAs }: ParsedMessage, convention?: FlagFormat): Head {
  const head = part.head.clone();
  const fields = quickFields(part.rawHead);
  const found = flagsOf(fields);
  const flags = outerFlags ?? found & ALL_FLAGS;
  const own = conventionOf(fields);
  if (flags !== (found & ALL_FLAGS))
    writeFlags(head, own ?? convention ?? 'status', found & ALL_FLAGS, flags);
  // A copy of what Thunderbird has deleted is made to be kept, so it is only marked.
  if (found & EXPUNGED) writeFlags(head, 'mozilla', flags & ~FLAGS.deleted, flags);
  if (convention && own && own !== convention) writeFlags(head, convention, ~flags & ALL_FLAGS, flags);
  addKeywords(head, storedAs?.().keywords ?? []);
  return head;
}
