/** What workers do with a FieldVals file. */
import type { ScanRequest } from '../../storage/read/parallel-scan';
import { encodingNamed } from '../../storage/text/encoding';
import { scanTextChunk, type TextScanParams } from '../../storage/text/scan-in-chunks';
import type { BlockFormat } from '../chunks/text-blocks';
import { FieldValsCutter, nameList } from './cutter';
import { FieldValsRow } from './row';
import { valueFinder } from './values';

export interface FieldValsBlocks {
  format: 'fieldvals';
  encoding: string;
  names: readonly string[];
}

export function scanFieldValsChunk(
  request: ScanRequest<TextScanParams<readonly string[]>>,
): ReturnType<typeof scanTextChunk> {
  return scanTextChunk(request, new FieldValsCutter(request.params.dialect), /[\r\n]=(?:\r\n?|\n)/);
}

export function fieldValsBlockFormat({ encoding: name, names }: FieldValsBlocks): BlockFormat {
  const encoding = encodingNamed(name);
  const find = valueFinder(names);
  const list = nameList(names);
  const placeColumn: BlockFormat['placeColumn'] = (
    { run, memory },
    { ends, count, places, spare, column },
  ) => {
    if (column >= names.length) return false;
    const before = names.slice(0, column).reduce((sum, { length }) => sum + length + 2, 0);
    memory.set(list ?? [], spare);
    run.placeFieldValsColumn(ends, count, places, spare + before, spare);
    return true;
  };
  return {
    encoding,
    newRow: (text) => new FieldValsRow(text, names, encoding, find),
    placeColumn: list ? placeColumn : undefined,
  };
}
