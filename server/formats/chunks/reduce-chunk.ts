import type { Reducer } from '../../core/chunks/block';
import { readShared } from '../../storage/read/shared-file';
import { type CsvBlocks, csvBlockFormat } from '../csv/blocks';
import { fieldValsBlockFormat, type FieldValsBlocks } from '../fieldvals/blocks';
import type { ChunkRequest } from './file-chunks';
import { textBlocks } from './text-blocks';

/** How a text format is read, in a form that can be sent to a worker. */
export type BlockDialect = CsvBlocks | FieldValsBlocks;

/** Makes a worker's task of a reducer. The task gives nothing if the file has changed. */
export function taskForReducer<Params>(
  reduce: Reducer<Params, unknown>,
): (request: ChunkRequest<BlockDialect, Params>) => unknown {
  return ({ file, dialect, start, lengths, params }) => {
    const format = dialect.format === 'csv' ? csvBlockFormat(dialect) : fieldValsBlockFormat(dialect);
    return readShared(file, (bytes) =>
      reduce({ [Symbol.iterator]: () => textBlocks(bytes, start, lengths, format) }, params),
    );
  };
}
