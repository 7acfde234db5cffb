export type DefinitionRequests = Record<never, never>;
