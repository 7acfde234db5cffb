import type { View } from '../../../shared/editor-messages';
import type { MailAction } from '../../../shared/mail-messages';
import { element } from '../common/dom';
import { focusByDefault } from '../common/focus';
import { listen, report } from '../common/host';
import { keyName } from '../common/keys';
import { startEditor } from '../common/start';
import { emptyNotice, footer, problemBanner, searchNotice } from './bars/notices';
import { SearchBar } from './bars/search-bar';
import { Commands } from './commands';
import { TIME_ZONE } from './dates';
import { ask } from './host-requests';
import { listenToList } from './list/input';
import { ListView } from './list/list-view';
import { type Listing, Mailbox } from './model/mailbox';
import { reportSearches } from './model/searches';
import { Selection } from './model/selection';
import { Overview } from './overview/overview';
import { listingFor, remember, saved } from './page-state';
import { Reader } from './reader/reader';
import { sash } from './sash';
import './conversation/conversation.css';
import './layout.css';
import './list/list.css';
import './overview/overview.css';
import './reader/reader.css';

const LIST_SHARE = 0.4;

type Handlers = Record<string, (argument?: unknown) => unknown>;

/** Keys with no modifier are not taken from text boxes, nor those that press a button from it. */
function listenToKeys(keys: Handlers): void {
  document.addEventListener('keydown', (event) => {
    const name = keyName(event);
    const own = /enter|space/.test(name) ? 'input, select, button, a, article, iframe' : 'input, select';
    const target = event.target as Element;
    // In a conversation, Space reads on where Enter folds.
    const readsOn = name.endsWith('space') && target.matches('.card-line[aria-expanded="true"]');
    if (!keys[name] || (!name.startsWith('ctrl') && target.matches(own) && !readsOn)) return;
    event.preventDefault();
    event.stopPropagation();
    keys[name]();
  });
}

startEditor(async ({ title, tie, view }) => {
  const mailbox = new Mailbox(title, tie);
  // A view may be asked for before the page is there to show it.
  let show = (asked: View): void => {
    view = asked;
  };
  listen('editor/show', (asked) => show(asked));
  const {
    threads = false,
    plainText,
    conversations = false,
    share = LIST_SHARE,
  } = await ask('mail/preferences', { timeZone: TIME_ZONE });
  const usual: Listing = { query: '', by: 'date', ascending: false, threads, expunged: false, once: false };
  const first = view;
  await mailbox.show({ ...usual, ...saved.listing, ...(first && listingFor(first)) }).catch((error) => {
    report(error);
    return mailbox.show(usual);
  });

  reportSearches(mailbox);
  const selection = new Selection(mailbox);
  const commands = new Commands(mailbox, selection);
  const reader = new Reader(mailbox, selection, commands, plainText ? 'text' : 'html', conversations);
  const overview = new Overview(mailbox);
  const side = element('section', { class: 'list' }, emptyNotice(mailbox, commands));
  const middle = element('main');
  middle.append(
    side,
    sash(middle, share, (moved) => {
      ask('mail/preferences', { share: moved }).catch(report);
    }),
    reader.node,
    overview.node,
  );
  const focus = (): void => (mailbox.single ? reader : list).focus();
  const search = new SearchBar(mailbox, commands, focus, overview.switch);
  document.body.append(
    search.node,
    problemBanner(mailbox),
    searchNotice(mailbox),
    middle,
    footer(mailbox, selection),
  );
  const list: ListView = new ListView(side, mailbox, selection);
  document.documentElement.classList.toggle('single', mailbox.single);

  const read = (): void => {
    overview.toggle(false);
    reader.focus();
  };
  list.node.addEventListener('focusin', () => commands.setReading(undefined));
  list.node.addEventListener('mousedown', () => overview.toggle(false));
  listenToList({ mailbox, selection, commands, list });
  listenToKeys({
    'ctrl+f': () => (mailbox.single || reader.hasFocus ? reader.find() : search.focus()),
    '/': () => search.focus(),
    escape: focus,
    enter: read,
    space: () => reader.scroll(1),
    'shift+space': () => reader.scroll(-1),
    'ctrl+s': () => commands.save(),
    'ctrl+z': () => commands.undoOrRedo('undo'),
    'ctrl+y': () => commands.undoOrRedo('redo'),
    'ctrl+shift+z': () => commands.undoOrRedo('redo'),
    delete: () => commands.act('delete'),
    backspace: () => commands.act('delete'),
    u: () => commands.toggle('read'),
    s: () => commands.toggle('flagged'),
    l: () => commands.act('editLabels'),
    m: () => commands.act('moveTo'),
    n: () => commands.nextUnread(),
    t: () => commands.toggleThreads(),
    c: () => reader.toggleConversation(),
    o: () => overview.toggle(),
  });
  focusByDefault(focus);

  show = (asked) => {
    mailbox.show(listingFor(asked)).catch(report);
  };
  if (view && view !== first) show(view);
  selection.inTurn(async () => {
    if (!view && saved.origin !== undefined) await selection.find({ origin: saved.origin, unfold: true });
    await selection.follow();
    remember(mailbox, selection);
  });

  const handlers: Handlers = {
    act: (action) =>
      action === 'saveMatchingAttachments' ? commands.actOnList(action) : commands.act(action as MailAction),
    overview: () => overview.toggle(true),
    toggleConversation: () => reader.toggleConversation(),
    findInMessage: () => reader.find(),
    print: () => reader.print(false).catch(report),
    printConversation: () => reader.print(true).catch(report),
    reveal: (origin) => commands.reveal(origin as number),
    exportList: () => commands.actOnList('export'),
    showSource: () => reader.showSource(),
    search: () => search.focus(),
    nextUnread: () => commands.nextUnread(),
    toggleThreads: () => commands.toggleThreads(),
    expandThreads: () => selection.inTurn(() => commands.fold(false)),
    collapseThreads: () => selection.inTurn(() => commands.fold(true)),
  };
  return (command, argument) => handlers[command]?.(argument);
});
