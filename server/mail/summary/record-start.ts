import type { Bytes } from '../../storage/bytes';
import { separatorAt } from '../message/from-line';
import { type HeadText, readHead } from '../message/mime/lines';
import { quickFields, type SummaryFields } from './quick-fields';

/** How a stored message starts. */
export interface RecordStart extends HeadText {
  /** Its `From ` line with the line break; empty if it has none. */
  separator: string;
  fields: SummaryFields;
}

export function readRecordStart(bytes: Bytes, start = 0, end = bytes.size): RecordStart {
  const separator = separatorAt(bytes, start, end);
  const { raw, bodyStart, tooLarge } = readHead(bytes, start + separator.length, end);
  return { separator, raw, bodyStart, tooLarge, fields: quickFields(raw) };
}
