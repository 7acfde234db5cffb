/** The ids in a field, without their brackets. */
export function idsIn(body: string | undefined): string[] {
  if (!body) return [];
  if (/^<[^\s<>]+>$/.test(body)) return [body.slice(1, -1)];
  const ids = body.match(/<[^<>]+>/g)?.map((id) => id.slice(1, -1).replace(/\s/g, ''));
  return ids ?? (/^[^\s<>]+$/.test(body) ? [body] : []);
}

/** What programs write where they have no id to write. Many messages that have nothing in common name these. */
const PLACEHOLDER = /^(-?[01]|0+|@|null|nil|none|undefined|unknown|empty|false|no[-._]?id)$/i;
/** Without its brackets and without an @, no shorter text is taken for an id. */
const MIN_BARE_ID = 10;

function referredIds(body = ''): string[] {
  const isTooShort = (id: string): boolean => id === body && !id.includes('@') && id.length < MIN_BARE_ID;
  return idsIn(body).filter((id) => !PLACEHOLDER.test(id) && !isTooShort(id));
}

/** MH writes `Message from Ann <address> of "date" <id>`, and Gnus `Ann <address>'s message of "date"`. */
const AUTHOR = /\bfrom\s[^<>]{0,200}<[^<>]*>(?=\s+(?:of|on)\s)|<[^<>]*>'s\s/gi;

function parentIn(inReplyTo = ''): string | undefined {
  return referredIds(inReplyTo.replace(AUTHOR, ' ')).at(0);
}

/** A message's ancestors, its parent last. */
export function referencesIn(references: string | undefined, inReplyTo: string | undefined): string[] {
  const ids = referredIds(references);
  const parent = ids.length && inReplyTo === references ? undefined : parentIn(inReplyTo);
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
