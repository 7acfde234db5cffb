import type { TieClass } from '../../core/tied';

export const MAIL_CLASSES: TieClass[] = [];
