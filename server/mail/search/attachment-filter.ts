import { parseQuery, type Query } from '../../core/query/parse';
import type { AttachedPart } from '../message/mime/content';
import { MailParser } from './grammar';
import { fileNameTest, fileTypeTest } from './matcher';

type Test = (attached: AttachedPart) => boolean;

/** Undefined for a query that says nothing of attachments. */
function testFor(query: Query): Test | undefined {
  if (query.kind === 'term') {
    const name = query.name?.toLowerCase();
    if (name === 'filetype') return fileTypeTest(query);
    const fits = name === 'filename' ? fileNameTest(query) : undefined;
    return fits && ((attached) => fits(attached.name));
  }
  if (query.kind === 'not') {
    const test = testFor(query.part);
    return test && ((attached) => !test(attached));
  }
  const tests = query.parts.flatMap((part) => testFor(part) ?? []);
  if (tests.length === 0) return undefined;
  return (attached) =>
    query.kind === 'or' ? tests.some((test) => test(attached)) : tests.every((test) => test(attached));
}

/** Chooses attachments by the `filename:` and `filetype:` terms of a query. Undefined if it has none. */
export function attachmentFilter(query: string): Test | undefined {
  return testFor(parseQuery(query, { grammar: MailParser }));
}
