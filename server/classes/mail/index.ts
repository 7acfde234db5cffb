import type { TieClass } from '../../core/tied';
import { MboxById } from './library/by-id';
import { Mbox } from './library/mbox';

export const MAIL_CLASSES: TieClass[] = [Mbox, MboxById];
