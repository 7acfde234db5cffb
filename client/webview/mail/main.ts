import type { View } from '../../../shared/editor-messages';
import type { MailAction } from '../../../shared/mail-messages';
import { element } from '../common/dom';
import { listen, report } from '../common/host';
import { keyName } from '../common/keys';
import { startEditor } from '../common/start';
import { ask } from './asking';
import { emptyNotice, footer, troubleBanner } from './bars/notices';
import { SearchBar } from './bars/search-bar';
import { Commands } from './commands';
import { listenToList } from './list/input';
import { ListView } from './list/list-view';
import { listingFor, remember, saved } from './memory';
import { type Listing, Mailbox } from './model/mailbox';
import { Selection } from './model/selection';
import { Reader } from './reader/reader';
import { sash } from './sash';
import './layout.css';
import './list/list.css';
import './reader/reader.css';

const LIST_SHARE = 0.4;

type Handlers = Record<string, (argument?: unknown) => unknown>;

/** Keys with no modifier are not taken from text boxes, nor those that press a button from it. */
function listenToKeys(keys: Handlers): void {
  document.addEventListener('keydown', (event) => {
    const name = keyName(event);
    const own = /enter|space/.test(name) ? 'input, select, button, a, article, iframe' : 'input, select';
    if (!keys[name] || (!name.startsWith('ctrl') && (event.target as Element).matches(own))) return;
    event.preventDefault();
    event.stopPropagation();
    keys[name]();
  });
}

startEditor(async ({ title, tie, view }) => {
  const mailbox = new Mailbox(title, tie);
  // A view may be asked for before the page is there to show it.
  let show = (asked: View): unknown => (view = asked);
  listen('editor/show', (asked) => show(asked));
  const { threads = false, plainText, share = LIST_SHARE } = await ask('mail/habits', {});
  const usual: Listing = { query: '', by: 'date', ascending: false, threads, expunged: false };
  const first = view;
  await mailbox.show({ ...usual, ...saved.listing, ...(first && listingFor(first)) }).catch((error) => {
    report(error);
    return mailbox.show(usual);
  });

  const selection = new Selection(mailbox);
  const commands = new Commands(mailbox, selection);
  const reader = new Reader(mailbox, selection, commands, plainText ? 'text' : 'html');
  const side = element('section', { class: 'list' }, emptyNotice(mailbox, commands));
  const middle = element('main');
  middle.append(
    side,
    sash(middle, share, (moved) => void ask('mail/habits', { share: moved }).catch(report)),
    reader.node,
  );
  const focus = (): void => (mailbox.single ? reader : list).focus();
  const search = new SearchBar(mailbox, commands, focus);
  document.body.append(search.node, troubleBanner(mailbox), middle, footer(mailbox, selection));
  const list: ListView = new ListView(side, mailbox, selection);
  document.documentElement.classList.toggle('single', mailbox.single);

  listenToList({ mailbox, selection, commands, list });
  listenToKeys({
    'ctrl+f': () => search.focus(),
    '/': () => search.focus(),
    escape: focus,
    enter: () => reader.focus(),
    space: () => reader.scroll(1),
    'shift+space': () => reader.scroll(-1),
    delete: () => commands.toggle('deleted'),
    backspace: () => commands.toggle('deleted'),
    u: () => commands.toggle('read'),
    s: () => commands.toggle('flagged'),
    m: () => commands.act('moveTo'),
    n: () => commands.nextUnread(),
    t: () => commands.toggleThreads(),
  });
  const takeFocus = (): unknown => document.activeElement === document.body && focus();
  window.addEventListener('focus', () => setTimeout(takeFocus));
  if (document.hasFocus()) takeFocus();

  show = (asked) => mailbox.show(listingFor(asked)).catch(report);
  if (view && view !== first) show(view);
  selection.inTurn(async () => {
    if (!view && saved.origin !== undefined) await selection.find({ origin: saved.origin, unfold: true });
    await selection.follow();
    remember(mailbox, selection);
  });

  const handlers: Handlers = {
    act: (action) => commands.act(action as MailAction),
    reveal: (origin) => commands.reveal(origin as number),
    exportList: () => commands.exportList(),
    showSource: () => reader.showSource(),
    search: () => search.focus(),
    nextUnread: () => commands.nextUnread(),
    toggleThreads: () => commands.toggleThreads(),
    expandThreads: () => selection.inTurn(() => commands.fold(false)),
    collapseThreads: () => selection.inTurn(() => commands.fold(true)),
  };
  return (command, argument) => handlers[command]?.(argument);
});
