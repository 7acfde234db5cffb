import { Registry } from '../core/registry';
import { Csv } from './csv/csv';
import { FieldVals } from './fieldvals/fieldvals';
import { MAIL_CLASSES } from './mail';
import { Uptime } from './system/uptime';
import { Select } from './views/select';

/** A data file opens with the first class that claims it. */
export const registry = new Registry([Csv, FieldVals, ...MAIL_CLASSES, Select, Uptime]);
