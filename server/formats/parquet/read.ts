/** Reads a Parquet file, a stretch of rows at a time. It runs on a worker. */
import { isUtf8 } from 'node:buffer';
import {
  asyncBufferFromFile,
  type FileMetaData,
  parquetMetadataAsync,
  parquetReadObjects,
  parquetSchema,
  type SchemaElement,
} from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { messageOf } from '../../base/errors';
import type { Cell } from '../../core/row';
import { cellOf } from '../../core/shapes/value-table';

/** A row group is unpacked in memory. */
const MAX_GROUP_BYTES = 1 << 30;
const DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 };

export interface Outline {
  columns: string[];
  /** The number of rows in each row group. */
  groups: number[];
}

/** `count` is in units of ten to the minus `digits` seconds. Every digit is kept. */
function timestamp(count: bigint, digits: number): string {
  const scale = 10n ** BigInt(digits);
  const rest = ((count % scale) + scale) % scale;
  const fraction = `.${String(rest).padStart(digits, '0')}`.replace(/\.?0*$/, '');
  return `${new Date(Number((count - rest) / scale) * 1000).toISOString().slice(0, -5)}${fraction}Z`;
}

const PARSERS = {
  timestampFromMilliseconds: (count: bigint) => timestamp(count, 3),
  timestampFromMicroseconds: (count: bigint) => timestamp(count, 6),
  timestampFromNanoseconds: (count: bigint) => timestamp(count, 9),
  dateFromDays: (days: number) => new Date(days * 86_400_000).toISOString().slice(0, -14),
};

function decimal(value: unknown, scale: number): Cell {
  const whole =
    value instanceof Uint8Array
      ? BigInt.asIntN(value.length * 8, BigInt(`0x0${Buffer.from(value).toString('hex')}`))
      : BigInt(value as number);
  const digits = String(whole < 0n ? -whole : whole).padStart(scale + 1, '0');
  const text = `${whole < 0n ? '-' : ''}${digits.slice(0, digits.length - scale)}${scale ? `.${digits.slice(-scale)}` : ''}`;
  return digits.length <= 15 ? Number(text) : text;
}

function bytesText(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString(isUtf8(bytes) ? 'utf8' : 'hex');
}

function plainCell(value: unknown): Cell {
  if (value instanceof Uint8Array) return bytesText(value);
  if (typeof value !== 'object' || value instanceof Date) return cellOf(value);
  return JSON.stringify(value, (_, item: unknown) =>
    typeof item === 'bigint' || item instanceof Uint8Array ? plainCell(item) : item,
  );
}

/** How a column's values become cells. A decimal loses its annotation, as the library would round it to a double. */
function converterFor(element: SchemaElement): (value: unknown) => Cell {
  const { logical_type: logical, converted_type: converted } = element;
  if (converted === 'DECIMAL' || logical?.type === 'DECIMAL') {
    const scale = logical?.type === 'DECIMAL' ? logical.scale : (element.scale ?? 0);
    element.converted_type = undefined;
    element.logical_type = undefined;
    return (value) => decimal(value, scale);
  }
  if (logical?.type === 'TIME' || converted?.startsWith('TIME_')) {
    const unit = logical?.type === 'TIME' ? logical.unit : (converted?.slice(5) as keyof typeof DIGITS);
    return (value) => timestamp(BigInt(value as number), DIGITS[unit]).slice(11, -1);
  }
  if (logical?.type === 'TIMESTAMP' && !logical.isAdjustedToUTC)
    return (value) => String(value).replace('Z', '');
  if (element.type === 'FLOAT') return (value) => cellOf(shortestFloat(value as number));
  return plainCell;
}

/** The fewest digits that stand for the same 32-bit number. */
function shortestFloat(value: number): number {
  return (
    [6, 7, 8, 9]
      .map((digits) => Number(value.toPrecision(digits)))
      .find((short) => Math.fround(short) === value) ?? value
  );
}

async function metadataOf(path: string): Promise<FileMetaData> {
  const file = await asyncBufferFromFile(path);
  return parquetMetadataAsync(file).catch((error) => {
    throw new Error(`it is damaged, or no Parquet file (${messageOf(error)})`);
  });
}

export async function readOutline(path: string): Promise<Outline> {
  const metadata = await metadataOf(path);
  if (metadata.row_groups.some((group) => group.total_byte_size > MAX_GROUP_BYTES))
    throw new Error('one of its row groups has more than 1 GB, the most that Ties reads at once');
  const columns = parquetSchema(metadata).children.map(({ element }) => element.name);
  return { columns, groups: metadata.row_groups.map((group) => Number(group.num_rows)) };
}

export async function readRows({
  path,
  start,
  end,
}: {
  path: string;
  start: number;
  end: number;
}): Promise<Cell[][]> {
  const metadata = await metadataOf(path);
  const columns = parquetSchema(metadata).children.map(({ element }) => ({
    name: element.name,
    convert: converterFor(element),
  }));
  const file = await asyncBufferFromFile(path);
  const records = await parquetReadObjects({
    file,
    metadata,
    compressors,
    rowStart: start,
    rowEnd: end,
    utf8: false,
    parsers: PARSERS,
  });
  if (records.length !== end - start) throw new Error('it is damaged: a row group lacks some of its rows');
  return records.map((record) =>
    columns.map(({ name, convert }) => ((record[name] ?? null) === null ? null : convert(record[name]))),
  );
}
