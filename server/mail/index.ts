import type { TieClass } from '../core/tied';
import { MboxById } from './library/by-id';
import { Maildir } from './library/maildir';
import { Mbox } from './library/mbox';
import { MailDirectory, MailFiles, Pst } from './library/sources';

export const MAIL_CLASSES: TieClass[] = [Mbox, MboxById, Maildir, MailFiles, Pst, MailDirectory];
