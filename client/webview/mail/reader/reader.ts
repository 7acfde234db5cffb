import { failureOf } from '../../../../shared/channel';
import type { MailAction } from '../../../../shared/mail-messages';
import type { MessageAt } from '../../../../shared/mail-requests';
import { button, counted, element, icon } from '../../common/dom';
import { moveFocus } from '../../common/focus';
import { report, request } from '../../common/host';
import { LatestTask } from '../../common/latest-task';
import type { Commands } from '../commands';
import { ConversationView } from '../conversation/conversation';
import { markHits } from '../hits';
import { ask } from '../host-requests';
import type { Mailbox } from '../model/mailbox';
import type { Selection } from '../model/selection';
import { attachmentList } from './attachments';
import { fieldList } from './fields';
import { FindBar } from './find-bar';
import { heading } from './heading';
import { htmlFrame, remoteContentBanner } from './html-frame';
import { followLinks } from './links';
import { takeTextKey } from './message-keys';
import { passageList } from './passages';
import { plainText } from './plain-text';
import { sanitize } from './sanitize';
import type { ShownMessage } from './shown';
import { type Form, Toolbar } from './toolbar';

const FOR_SEVERAL: [MailAction, string][] = [
  ['export', 'Export…'],
  ['saveAttachments', 'Save Attachments…'],
  ['copyTo', 'Copy to Folder…'],
];
const FOR_WRITABLE: typeof FOR_SEVERAL = [
  ['moveTo', 'Move to Folder…'],
  ['delete', 'Delete'],
];

/** The reading pane. It follows the selection, and reading changes nothing. */
export class Reader {
  readonly node: HTMLElement;
  private readonly top = element('div', { class: 'top' });
  private readonly body = element('div', { class: 'body' });
  private readonly page = element('article', { tabindex: 0, 'aria-label': 'Message' }, this.top, this.body);
  private readonly toolbar: Toolbar;
  private readonly conversation: ConversationView;
  private readonly findBar = new FindBar(
    this.page,
    (text) => this.showHolding(text),
    () => this.focus(),
  );
  private readonly loading = new LatestTask(0);
  private shown?: ShownMessage;
  /** What the reader has asked for, in this one message. */
  private asked: { message: string; inside: number[]; remote?: boolean } = { message: '', inside: [] };
  /** What the body was drawn from. It stays, with its scroll position, while a message's flags change. */
  private drawn: unknown[] = [];
  private lastRequest = 0;
  private form: Form;

  constructor(
    private readonly mailbox: Mailbox,
    private readonly selection: Selection,
    private readonly commands: Commands,
    /** The form in which the reader likes mail that has both. */
    private usual: 'html' | 'text',
    conversations: boolean,
  ) {
    this.form = conversations ? 'conversation' : usual;
    this.conversation = new ConversationView(mailbox, this.page, commands);
    this.toolbar = new Toolbar(mailbox, selection, commands, {
      choose: (chosen) => this.choose(chosen),
      back: () => this.enter(this.asked.inside.slice(0, -1)),
      showSource: () => this.showSource(),
      find: () => this.find(),
    });
    this.node = element('section', { class: 'reader' }, this.toolbar.node, this.findBar.node, this.page);
    followLinks(this.page);
    this.page.addEventListener('keydown', (event) => takeTextKey(event, this.body));
    mailbox.onDidChange(() => this.update());
    selection.onDidChange(() => this.update());
    this.update();
  }

  focus(): void {
    if (this.conversation.node.isConnected) this.conversation.focus();
    else (this.body.querySelector<HTMLElement>(':scope > iframe') ?? this.page).focus();
  }

  get hasFocus(): boolean {
    return this.node.contains(document.activeElement);
  }

  find(): void {
    this.findBar.open();
  }

  toggleConversation(): void {
    this.choose(this.form === 'conversation' ? this.usual : 'conversation');
  }

  /** Prints the selection, or with `whole` the conversation of the message at the cursor. */
  async print(whole: boolean): Promise<void> {
    const { mailbox, selection } = this;
    const { cursor, numbering } = selection;
    if (!cursor || selection.count === 0) throw new Error('Select a message first.');
    if (!whole) return ask('mail/print', { picked: selection.picked });
    const { id } = mailbox.folder;
    const { rows } = await request('ties/mail/conversation', { id, row: cursor.origin, numbering });
    await ask('mail/print', { picked: { id, rows, numbering } });
  }

  /** By a screen, up or down. */
  scroll(direction: number): void {
    const scroller =
      this.body.querySelector<HTMLIFrameElement>(':scope > iframe')?.contentDocument?.scrollingElement ??
      this.page;
    scroller.scrollBy(0, direction * scroller.clientHeight * 0.9);
  }

  showSource(): void {
    const { at, details } = this.shown ?? {};
    if (at && details) ask('mail/source', { at, subject: details.subject }).catch(report);
  }

  private choose(form: Form): void {
    const isBody = form === 'html' || form === 'text';
    if ((form === 'conversation') !== (this.form === 'conversation'))
      ask('mail/preferences', { conversations: form === 'conversation' }).catch(report);
    if (isBody && this.shown?.details.html !== undefined) {
      this.usual = form;
      ask('mail/preferences', { plainText: form === 'text' }).catch(report);
    }
    this.form = isBody ? this.usual : form;
    this.draw().catch(report);
  }

  private enter(inside: number[]): void {
    this.asked = { message: this.asked.message, inside };
    this.update();
    this.page.focus();
  }

  private update(): void {
    const { mailbox, selection } = this;
    const { only: row, numbering, count } = selection;
    if (numbering !== mailbox.counts.numbering) return;
    if (row === undefined) {
      this.loading.run(count, () => this.showSeveral());
      return;
    }
    const message = `${numbering} ${row}`;
    if (message !== this.asked.message) this.asked = { message, inside: [] };
    const at = { id: mailbox.folder.id, row, origin: true, inside: this.asked.inside, numbering };
    this.loading.run([at, mailbox.folder.revision, mailbox.listing.query], (signal) =>
      this.read(at, signal).catch(
        (error) => signal.aborted || this.say(icon('warning'), element('p', {}, failureOf(error).message)),
      ),
    );
  }

  private async read(at: MessageAt, signal: AbortSignal): Promise<void> {
    const { mailbox } = this;
    const details = await request('ties/mail/read', at, { signal });
    signal.throwIfAborted();
    const outermost = !at.inside?.length;
    if (outermost && at.row === this.selection.cursor?.origin) this.selection.key = details.key;
    this.shown = {
      at,
      details,
      editable: mailbox.writable && outermost && details.readOnly === undefined,
      search: (query) => {
        if (!mailbox.single) mailbox.show({ query }).catch(report);
      },
      enter: (index) => this.enter([...this.asked.inside, index]),
    };
    await this.draw();
  }

  private showSeveral(): void {
    const { count } = this.selection;
    if (count === 0) return this.say(element('p', {}, 'No message is selected.'));
    const actions = [...FOR_SEVERAL, ...(this.mailbox.writable ? FOR_WRITABLE : [])].map(([action, label]) =>
      button({ class: 'secondary' }, () => this.commands.act(action), label),
    );
    const noun =
      this.mailbox.listing.threads && this.selection.picked.rows
        ? ['message or thread', 'messages or threads']
        : ['message'];
    this.say(
      element('p', {}, `${counted(count, noun[0], noun[1])} selected`),
      element('div', { class: 'actions' }, ...actions),
    );
  }

  private say(...content: HTMLElement[]): void {
    this.shown = undefined;
    this.commands.setReading(undefined);
    this.drawn = [];
    this.toolbar.show();
    this.top.replaceChildren();
    this.body.replaceChildren(element('div', { class: 'placeholder' }, ...content));
  }

  private async draw(): Promise<void> {
    const { shown, mailbox, asked } = this;
    if (!shown) return;
    const { html, text, fields, images, messageId } = shown.details;
    const hasThread = !mailbox.single && asked.inside.length === 0;
    if (this.form === 'conversation' && hasThread) return this.drawConversation(shown);
    const chosen = this.form === 'conversation' ? this.usual : this.form;
    const form = chosen === 'html' && html === undefined ? 'text' : chosen;
    const { query } = mailbox.listing;
    const content = { fields: JSON.stringify([fields, shown.at]), html, text }[form];
    const wanted = [messageId, form, query, asked.remote, content];
    const same = wanted.every((part, at) => part === this.drawn[at]);

    const top = element('div', {}, heading(shown), attachmentList(shown, form !== 'html'));
    const clean = !same && form === 'html' && sanitize(html ?? '', images);
    const plain = !same && !clean && (form === 'fields' ? fieldList(shown) : plainText(text));
    const marking = [top, plain, clean && clean.root].map(
      (root) => root && markHits(root, mailbox.folder.id, query),
    );
    const thisRequest = ++this.lastRequest;
    await Promise.all(marking.filter((work) => work !== false));
    if (thisRequest !== this.lastRequest || shown !== this.shown) return;

    const focused = this.page.contains(document.activeElement);
    const sameMessage = messageId === this.drawn[0] && form === this.drawn[1];
    this.drawn = wanted;
    this.commands.setReading(undefined);
    this.toolbar.show(form, shown.details, asked.inside.length > 0);
    top.append(passageList(mailbox, shown.at) || '');
    this.top.replaceChildren(top);
    if (clean)
      this.body.replaceChildren(
        ...(clean.remote && !asked.remote ? [remoteContentBanner(() => this.loadRemote())] : []),
        htmlFrame(clean, asked.remote === true),
      );
    else if (plain) this.body.replaceChildren(plain);
    if (!sameMessage) this.page.scrollTo(0, 0);
    if (plain && !sameMessage) plain.querySelector('mark')?.scrollIntoView({ block: 'nearest' });
    if (focused && !this.page.contains(document.activeElement)) this.page.focus({ preventScroll: true });
    this.findBar.refresh();
  }

  private loadRemote(): Promise<void> {
    this.asked.remote = true;
    return this.draw();
  }

  private async drawConversation(shown: ShownMessage): Promise<void> {
    const { conversation, page } = this;
    const thisRequest = ++this.lastRequest;
    const focused = page.contains(document.activeElement);
    const scroll = await conversation.show(
      shown.at,
      this.selection.current?.folded ?? false,
      this.usual === 'text',
    );
    if (thisRequest !== this.lastRequest || shown !== this.shown) return;
    const title = element('h1', { dir: 'auto' }, shown.details.subject || '(no subject)');
    this.drawn = [];
    this.toolbar.show('conversation', shown.details);
    this.top.replaceChildren(element('div', {}, title, conversation.summary));
    if (!conversation.node.isConnected) this.body.replaceChildren(conversation.node);
    scroll();
    if (focused && !page.contains(document.activeElement)) moveFocus(() => conversation.focus());
    this.findBar.refresh();
  }

  /** Puts all that holds a text on the page. */
  private async showHolding(text: string): Promise<boolean> {
    const isWhole = !this.conversation.node.isConnected || (await this.conversation.openHolding(text));
    for (const more of this.body.querySelectorAll<HTMLElement>('.plain > button')) more.click();
    return isWhole;
  }
}
