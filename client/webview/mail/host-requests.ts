import type { MailPageRequests } from '../../../shared/mail-messages';
import { requester } from '../common/host';

/** Asks the extension host for what only VS Code has. */
export const ask = requester<MailPageRequests>();
