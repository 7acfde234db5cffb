/** The ids in a field, without their brackets. */
export function idsIn(body: string | undefined): string[] {
  if (!body) return [];
  if (/^<[^\s<>]+>$/.test(body)) return [body.slice(1, -1)];
  const ids = body.match(/<[^<>]+>/g)?.map((id) => id.slice(1, -1).replace(/\s/g, ''));
  return ids ?? (/^[^\s<>]+$/.test(body) ? [body] : []);
}

/** A message's ancestors, its parent last. */
export function referencesIn(references: string | undefined, inReplyTo: string | undefined): string[] {
  const ids = idsIn(references);
  const parent = ids.length && inReplyTo === references ? undefined : idsIn(inReplyTo).at(0);
  return parent === undefined || ids.includes(parent) ? ids : [...ids, parent];
}

const CONVERSATION_ID_BYTES = 22;

/**
 * A reply inside Exchange may name no other message. One made-up ancestor then holds its conversation together.
 * It is the start of Outlook's conversation index, which the field `Thread-Index` has in base64.
 */
export function conversationIdOf(index: Buffer): string | undefined {
  if (index.length < CONVERSATION_ID_BYTES) return undefined;
  return `${index.toString('hex', 0, CONVERSATION_ID_BYTES)}@conversation.ties.invalid`;
}
