import assert from 'node:assert/strict';

/** By the reason why we differ from the parser that the right answers come from: the cases, with what we give. */
export type Differences = Record<string, Record<string, unknown>>;

/** A case agrees, or else is listed. One that is listed and agrees fails too, so the list stays true. */
export function agrees(differences: Differences, name: string, actual: unknown, expected: unknown): void {
  const listed = Object.values(differences).find((cases) => name in cases);
  assert.deepEqual({ [name]: actual }, { [name]: listed ? listed[name] : expected });
  if (listed) assert.notDeepEqual(actual, expected, `${name} no longer differs.`);
}
