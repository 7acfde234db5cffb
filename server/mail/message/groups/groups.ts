import type { Head } from '../head/head';
import { ListGroup } from './list-group';
import { ResentGroup } from './resent-group';
import { SpamGroup } from './spam-group';

export type Group = ListGroup | ResentGroup | SpamGroup;

/** Every group of a head: its list, its hops from the newest on, and its spam verdicts. */
export function fieldGroups(head: Head): Group[] {
  const list = ListGroup.find(head);
  return [...(list ? [list] : []), ...ResentGroup.find(head), ...SpamGroup.find(head)];
}
