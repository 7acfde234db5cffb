import { failureOf } from '../../../../shared/channel';
import type { MailAction } from '../../../../shared/mail-messages';
import type { MessageAt } from '../../../../shared/mail-requests';
import { button, counted, element, icon } from '../../common/dom';
import { report, request } from '../../common/host';
import { Latest } from '../../common/latest';
import { ask } from '../asking';
import type { Commands } from '../commands';
import { markHits } from '../hits';
import type { Mailbox } from '../model/mailbox';
import type { Selection } from '../model/selection';
import { attachmentList } from './attachments';
import { fieldList } from './fields';
import { heading } from './heading';
import { htmlFrame } from './html-frame';
import { followLinks } from './links';
import { plainText } from './plain-text';
import { sanitize } from './sanitize';
import type { Shown } from './shown';
import { type Form, Toolbar } from './toolbar';

const FOR_SEVERAL: [MailAction, string][] = [
  ['export', 'Export…'],
  ['saveAttachments', 'Save Attachments…'],
  ['copyTo', 'Copy to Folder…'],
];

/** The reading pane. It follows the selection, and reading changes nothing. */
export class Reader {
  readonly node: HTMLElement;
  private readonly top = element('div', { class: 'top' });
  private readonly body = element('div', { class: 'body' });
  private readonly page = element('article', { tabindex: 0, 'aria-label': 'Message' }, this.top, this.body);
  private readonly toolbar: Toolbar;
  private readonly loading = new Latest(0);
  private shown?: Shown;
  /** What the reader has asked for, in this one message. */
  private asked: { message: string; inside: number[]; remote?: boolean } = { message: '', inside: [] };
  /** What the body was drawn from. It stays, with its scroll position, while a message's flags change. */
  private drawn: unknown[] = [];
  private turns = 0;
  private form: Form;

  constructor(
    private readonly mailbox: Mailbox,
    private readonly selection: Selection,
    private readonly commands: Commands,
    /** The form in which the reader likes mail that has both. */
    private usual: Form,
  ) {
    this.form = usual;
    this.toolbar = new Toolbar(mailbox, selection, commands, {
      choose: (chosen) => this.choose(chosen),
      back: () => this.enter(this.asked.inside.slice(0, -1)),
      showSource: () => this.showSource(),
    });
    this.node = element('section', { class: 'reader' }, this.toolbar.node, this.page);
    followLinks(this.page);
    mailbox.onDidChange(() => this.update());
    selection.onDidChange(() => this.update());
    this.update();
  }

  focus(): void {
    (this.body.querySelector('iframe') ?? this.page).focus();
  }

  /** By a screen, up or down. */
  scroll(direction: number): void {
    const scroller = this.body.querySelector('iframe')?.contentDocument?.scrollingElement ?? this.page;
    scroller.scrollBy(0, direction * scroller.clientHeight * 0.9);
  }

  showSource(): void {
    const { at, reading } = this.shown ?? {};
    if (at && reading) ask('mail/source', { at, subject: reading.subject }).catch(report);
  }

  private choose(form: Form): void {
    if (form !== 'fields' && this.shown?.reading.html !== undefined) {
      this.usual = form;
      ask('mail/habits', { plainText: form === 'text' }).catch(report);
    }
    this.form = form === 'fields' ? form : this.usual;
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
    if (row === undefined) return void this.loading.run(count, () => this.showSeveral());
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
    const reading = await request('ties/mail/read', at, { signal });
    signal.throwIfAborted();
    const outermost = !at.inside?.length;
    if (outermost) this.selection.messageId = reading.messageId;
    this.shown = {
      at,
      reading,
      editable: mailbox.writable && outermost,
      search: (query) => void (mailbox.single || mailbox.show({ query }).catch(report)),
      enter: (index) => this.enter([...this.asked.inside, index]),
    };
    await this.draw();
  }

  private showSeveral(): void {
    const { count } = this.selection;
    if (count === 0) return this.say(element('p', {}, 'No message is selected.'));
    const actions = FOR_SEVERAL.map(([action, label]) =>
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
    this.drawn = [];
    this.toolbar.show();
    this.top.replaceChildren();
    this.body.replaceChildren(element('div', { class: 'placeholder' }, ...content));
  }

  private async draw(): Promise<void> {
    const { shown, mailbox, asked } = this;
    if (!shown) return;
    const { html, text, fields, images, messageId } = shown.reading;
    const form = this.form === 'html' && html === undefined ? 'text' : this.form;
    const { query } = mailbox.listing;
    const content = form === 'fields' ? JSON.stringify([fields, shown.at]) : form === 'html' ? html : text;
    const wanted = [messageId, form, query, asked.remote, content];
    const same = wanted.every((part, at) => part === this.drawn[at]);

    const top = element('div', {}, heading(shown), attachmentList(shown, form !== 'html'));
    const clean = !same && form === 'html' && sanitize(html ?? '', images);
    const plain = !same && !clean && (form === 'fields' ? fieldList(shown) : plainText(text));
    const marking = [top, plain, clean && clean.root].map(
      (root) => root && markHits(root, mailbox.folder.id, query),
    );
    const turn = ++this.turns;
    await Promise.all(marking.filter((work) => work !== false));
    if (turn !== this.turns || shown !== this.shown) return;

    const focused = this.page.contains(document.activeElement);
    const sameMessage = messageId === this.drawn[0] && form === this.drawn[1];
    this.drawn = wanted;
    this.toolbar.show(form, html !== undefined, asked.inside.length > 0);
    this.top.replaceChildren(top);
    if (clean)
      this.body.replaceChildren(
        ...(clean.remote && !asked.remote ? [this.remoteOffer()] : []),
        htmlFrame(clean, asked.remote === true),
      );
    else if (plain) this.body.replaceChildren(plain);
    if (!sameMessage) this.page.scrollTo(0, 0);
    if (plain && !sameMessage) plain.querySelector('mark')?.scrollIntoView({ block: 'nearest' });
    if (focused && !this.page.contains(document.activeElement)) this.page.focus({ preventScroll: true });
  }

  private remoteOffer(): HTMLElement {
    const load = (): void => {
      this.asked.remote = true;
      this.draw().catch(report);
    };
    return element(
      'p',
      { class: 'remote' },
      icon('shield'),
      element('span', {}, 'Remote content is blocked.'),
      button(
        { class: 'link', title: 'This tells the sender that you read the message.' },
        load,
        'Load Remote Content',
      ),
    );
  }
}
