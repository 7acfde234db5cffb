import { Registry } from '../core/registry';
import { Cavity } from './arrays/cavity';
import { LazyList } from './arrays/lazy-list';
import { Sorted } from './arrays/sorted';
import { Csv } from './csv/csv';
import { CsvHandle } from './csv/csv-handle';
import { FieldVals } from './fieldvals/fieldvals';
import { MAIL_CLASSES } from './mail';
import { Cell } from './scalars/cell';
import { Coupler } from './scalars/coupler';
import { Value } from './scalars/value';
import { Groups, Users } from './system/accounts';
import { Env } from './system/env';
import { FileOwner } from './system/file-owner';
import { Uptime } from './system/uptime';
import { Filter } from './views/filter';
import { Select } from './views/select';
import { Virtual } from './virtual/virtual';

/** A data file opens with the first class that claims it. */
export const registry = new Registry([
  Csv,
  CsvHandle,
  FieldVals,
  ...MAIL_CLASSES,
  Select,
  Sorted,
  Cavity,
  LazyList,
  Filter,
  Virtual,
  Value,
  Cell,
  Coupler,
  Uptime,
  FileOwner,
  Env,
  Users,
  Groups,
]);
