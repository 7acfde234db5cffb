import { isExpungedNote } from '../../../../shared/expunged';
import { button, counted, element, icon } from '../../common/dom';
import { report, request } from '../../common/host';
import type { Commands } from '../commands';
import { ALSO_ATTACHMENTS, type Mailbox, narrowed } from '../model/mailbox';
import type { Selection } from '../model/selection';

const MAX_NAMED = 3;
/** Only a word or a phrase without a name is sought in attachments too. */
const BARE_WORD = /(^|[\s({])(?!(OR|AND)\s)("|[^\s(){}:=<>"-][^\s:=<>"]*(\s|$))/;

function problemOf({ folder, list, failure, title }: Mailbox): string | undefined {
  if (folder.conflict)
    return `Another program has changed ${title}, and you have unsaved edits. Save or revert it to choose what stays.`;
  const whole = folder.problems.filter(
    (problem) => problem.row === undefined && problem.code !== 'empty' && !isExpungedNote(problem),
  );
  const named = whole.slice(0, MAX_NAMED).map(({ message }) => message);
  if (whole.length > MAX_NAMED)
    named.push(`There are ${whole.length - MAX_NAMED} more problems, which Open as Grid lists.`);
  return folder.error ?? list.error ?? failure ?? named.join(' ');
}

/** The line above the list that says why the folder cannot be read or saved as it is. */
export function problemBanner(mailbox: Mailbox): HTMLElement {
  const text = element('p');
  const node = element('div', { class: 'banner', role: 'alert' }, icon('warning'), text);
  const update = (): void => {
    const message = problemOf(mailbox) ?? '';
    node.hidden = !message;
    if (text.textContent !== message) text.textContent = message;
  };
  mailbox.onDidChange(update);
  update();
  return node;
}

/** The line that says what the search could not look into. */
export function searchNotice(mailbox: Mailbox): HTMLElement {
  const text = element('p');
  const node = element('div', { class: 'banner', role: 'status' }, icon('info'), text);
  const update = (): void => {
    const [ofList, ofFolder] = [mailbox.list, mailbox.folder].map(({ problems }) =>
      problems.map((note) => note.message),
    );
    const message = ofList.filter((note) => !ofFolder.includes(note)).join(' ');
    node.hidden = !message;
    node.ariaBusy = String(!mailbox.list.complete);
    if (text.textContent !== message) text.textContent = message;
  };
  mailbox.onDidChange(update);
  update();
  return node;
}

/** Says what to do where there are no messages. */
export function emptyNotice(mailbox: Mailbox, commands: Commands): HTMLElement {
  const text = element('p');
  const clear = button(
    { class: 'secondary' },
    () => {
      mailbox.show({ query: '' }).catch(report);
    },
    'Clear Search',
  );
  const add = button({ class: 'secondary' }, () => commands.act('import'), 'Import Messages…');
  const inside = button(
    {},
    () => {
      mailbox.show({ query: narrowed(mailbox.listing.query, ALSO_ATTACHMENTS) }).catch(report);
    },
    'Search Inside Attachments',
  );
  const node = element('div', { class: 'empty' }, text, inside, clear, add);
  const update = (): void => {
    const { list, listing, title, writable } = mailbox;
    node.hidden = list.size > 0 || !list.complete || list.error !== undefined;
    text.textContent = listing.query ? 'No message matches the search.' : `${title} has no messages.`;
    inside.hidden = mailbox.readsAttachments || !BARE_WORD.test(listing.query);
    clear.hidden = !listing.query;
    add.hidden = !clear.hidden || !writable;
  };
  mailbox.onDidChange(update);
  update();
  return node;
}

function summary({ list, folder, counts, listing }: Mailbox, { count }: Selection): string {
  const all = counted(listing.query ? folder.size - counts.expunged : counts.messages, 'message');
  const found = listing.query ? `${counts.messages.toLocaleString()} of ${all}` : all;
  let state = counts.partial ? ', until the search was stopped' : '';
  if (!list.complete) state = ' so far';
  const copies = counts.copies ? `, ${counted(counts.copies, 'copy', 'copies')} hidden` : '';
  return `${found}${state}${copies}${count > 1 ? `, ${count.toLocaleString()} selected` : ''}`;
}

/** The counts, the progress of reading or searching, and what is hidden or forbidden. */
export function footer(mailbox: Mailbox, selection: Selection): HTMLElement {
  const show = (change: Parameters<Mailbox['show']>[0]) => () => {
    mailbox.show(change).catch(report);
  };
  const text = element('span', { role: 'status' });
  const progress = element('progress', { 'aria-label': 'Progress' });
  const stop = button(
    {},
    () => {
      request('ties/mail/stop', { id: mailbox.list.id }).catch(report);
    },
    'Stop Search',
  );
  const damaged = button({}, show({ query: 'has:problem' }));
  const expunged = button({}, () => show({ expunged: !mailbox.listing.expunged })());
  const locked = element('span', { class: 'tools' }, icon('lock'), 'Read-only');
  const update = (): void => {
    const { list, folder, counts, listing } = mailbox;
    const problems = folder.problems.filter(({ row }) => row !== undefined);
    // A count that changes many times a second is not for reading aloud.
    text.ariaBusy = String(!list.complete);
    if (text.textContent !== summary(mailbox, selection)) text.textContent = summary(mailbox, selection);
    progress.hidden = list.complete;
    progress.value = list.progress ?? 0;
    stop.hidden = list.complete || !listing.query;
    damaged.hidden = problems.length === 0;
    damaged.replaceChildren(icon('warning'), `${new Set(problems.map(({ row }) => row)).size} damaged`);
    expunged.hidden = !counts.expunged && !listing.expunged;
    expunged.textContent = `${listing.expunged ? 'Hide those' : `Show ${counts.expunged.toLocaleString()}`} deleted in Thunderbird`;
    locked.hidden = mailbox.writable;
    locked.title = folder.readOnly ?? '';
  };
  mailbox.onDidChange(update);
  selection.onDidChange(update);
  update();
  return element('div', { class: 'footer' }, text, progress, stop, damaged, expunged, locked);
}
