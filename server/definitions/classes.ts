import { Registry } from '../core/registry';
import { Csv } from '../formats/csv/csv';
import { CsvHandle } from '../formats/csv/csv-handle';
import { FieldVals } from '../formats/fieldvals/fieldvals';
import { Jsonl } from '../formats/jsonl/jsonl';
import { Parquet } from '../formats/parquet/parquet';
import { Virtual } from '../formats/virtual/virtual';
import { Xlsx } from '../formats/xlsx/xlsx';
import { MAIL_CLASSES } from '../mail';
import { Groups, Users } from '../system/accounts';
import { Env } from '../system/env';
import { FileOwner } from '../system/file-owner';
import { Machine, MachineHistory } from '../system/machine';
import { Uptime } from '../system/uptime';
import { Cavity } from '../views/cavity/cavity';
import { Compute } from '../views/compute/compute';
import { Concat } from '../views/concat/concat';
import { Diff } from '../views/diff/diff';
import { Filter } from '../views/filter';
import { GroupBy } from '../views/group-by/group-by';
import { Join } from '../views/join/join';
import { LazyList } from '../views/lazy-list/lazy-list';
import { Cell } from '../views/scalars/cell';
import { Coupler } from '../views/scalars/coupler';
import { Value } from '../views/scalars/value';
import { Select } from '../views/select';
import { Sorted } from '../views/sorted';

/** A data file opens with the first class that claims it. */
export const registry = new Registry([
  Csv,
  CsvHandle,
  FieldVals,
  Jsonl,
  Xlsx,
  Parquet,
  ...MAIL_CLASSES,
  Select,
  Sorted,
  Cavity,
  GroupBy,
  Join,
  Concat,
  Compute,
  Diff,
  LazyList,
  Filter,
  Virtual,
  Value,
  Cell,
  Coupler,
  Uptime,
  Machine,
  MachineHistory,
  FileOwner,
  Env,
  Users,
  Groups,
]);
