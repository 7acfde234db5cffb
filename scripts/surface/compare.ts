const WITH_LIST = /^(.* (needs|has)) \[(.*)\]$/;

function parse(fact: string): { subject: string; verb?: string; items: string[] } {
  const [, subject = fact, verb, list = ''] = WITH_LIST.exec(fact) ?? [];
  return { subject, verb, items: list.split(' ').filter(Boolean) };
}

/** The released facts that no longer hold. A later release may have more than a fact lists, and may need less. */
export function brokenFacts(released: readonly string[], current: readonly string[]): string[] {
  const lists = new Map<string, string[][]>();
  for (const { subject, items } of current.map(parse))
    lists.set(subject, [...(lists.get(subject) ?? []), items]);
  return released.filter((fact) => {
    const { subject, verb, items } = parse(fact);
    const now = lists.get(subject) ?? [];
    if (verb === 'needs') return !now.some((list) => list.every((item) => items.includes(item)));
    return now.length === 0 || !items.every((item) => now.flat().includes(item));
  });
}
