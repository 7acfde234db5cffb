export type GridRequests = Record<never, never>;
