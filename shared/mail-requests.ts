export type MailRequests = Record<never, never>;
