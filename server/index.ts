export { TieError } from './base/errors';
export { Csv } from './classes/csv/csv';
export { FieldVals } from './classes/fieldvals/fieldvals';
export * from './classes/mail/public';
export { Uptime } from './classes/system/uptime';
export { Select } from './classes/views/select';
export { Tie, tie, tied, untie } from './classes/tie';
