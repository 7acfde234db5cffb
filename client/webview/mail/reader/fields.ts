import type { GroupKind, MailGroup } from '../../../../shared/mail-requests';
import { button, element, iconButton } from '../../common/dom';
import { report } from '../../common/host';
import { duration, fullDate } from '../dates';
import { ask } from '../host-requests';
import { change, pickedOf, type ShownMessage } from './shown';

const TITLES: Record<GroupKind, string> = {
  list: 'Mailing list',
  resent: 'Delivery route',
  spam: 'Spam verdicts',
};

function timing({ date, delay }: MailGroup): string {
  let wait = '';
  if (delay !== undefined)
    wait = delay < 0 ? `${duration(-delay)} early, so a clock is wrong` : `after ${duration(delay)}`;
  return [date && fullDate(date), wait].filter(Boolean).join(', ');
}

function groupSection(shown: ShownMessage, kind: GroupKind): HTMLElement[] {
  const items = shown.details.groups
    .filter((group) => group.kind === kind)
    .map((group, index) => {
      const remove = (): void =>
        change(shown, 'Remove Header Group', { kind: 'ungroup', group: kind, index });
      const about = element('div', { class: 'about' }, timing(group));
      return element(
        'li',
        {},
        element(
          'div',
          { class: 'entry' },
          element('div', {}, group.description, about),
          shown.editable && iconButton('trash', `Remove: ${group.description}`, remove),
        ),
      );
    });
  // A head has its newest hop first, and a route is read from its start.
  const list = kind === 'resent' ? element('ol', {}, ...items.reverse()) : element('ul', {}, ...items);
  return items.length ? [element('h2', {}, TITLES[kind]), list] : [];
}

function fieldRow(
  shown: ShownMessage,
  { name, value }: { name: string; value: string },
  index: number,
): HTMLElement {
  const edit = (): void => {
    ask('mail/editField', { picked: pickedOf(shown), index, name, value }).catch(report);
  };
  const remove = (): void => change(shown, 'Remove Field', { kind: 'field', name, index });
  const tools = shown.editable
    ? [iconButton('edit', `Edit ${name}`, edit), iconButton('trash', `Remove ${name}`, remove)]
    : [];
  return element(
    'tr',
    {},
    element('th', { scope: 'row' }, name),
    element('td', {}, element('div', { class: 'entry' }, element('div', {}, value), ...tools)),
  );
}

/** What the groups of a head say, then all its fields in their order. */
export function fieldList(shown: ShownMessage): HTMLElement {
  const table = element('table', { 'aria-label': 'Header fields' });
  shown.details.fields.forEach((field, index) => table.append(fieldRow(shown, field, index)));
  const add = (): void => {
    ask('mail/act', { action: 'addField', picked: pickedOf(shown) }).catch(report);
  };
  return element(
    'div',
    { class: 'fields' },
    ...(Object.keys(TITLES) as GroupKind[]).flatMap((kind) => groupSection(shown, kind)),
    element('h2', {}, 'All fields'),
    table,
    shown.editable && button({ class: 'link' }, add, 'Add Field…'),
  );
}
