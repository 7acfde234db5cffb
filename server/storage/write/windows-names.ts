import { basename } from 'node:path';
import { TieError } from '../../base/errors';

/** The names of devices. Windows reserves them in any letter case and with any extension. */
export const DEVICE_NAME = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)/i;

// eslint-disable-next-line no-control-regex -- Windows forbids control characters in names.
const FORBIDDEN = /[<>:"|?*\x00-\x1f]|[. ]$/;

/** Whether Explorer and most Windows programs can open a file of this name. Node can create others too. */
function fitsWindows(name: string): boolean {
  return !DEVICE_NAME.test(name) && !FORBIDDEN.test(name);
}

/** On Windows, refuses a file that could be created but hardly opened or removed again. */
export function checkNewName(path: string): void {
  if (process.platform !== 'win32' || fitsWindows(basename(path))) return;
  throw new TieError(`Cannot create ${path}: Windows does not allow that name.`);
}
