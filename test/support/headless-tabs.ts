import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { CancellationToken, Emitter, type MessageConnection } from 'vscode-jsonrpc';
import { URI } from 'vscode-uri';
import { ROOT } from '../../scripts/project';
import { openChannel } from '../../shared/channel';
import { HELLO } from '../../shared/editor-messages';
import { eventually } from './eventually';
import { current, FakeWindow, Model, withFakeVsCode } from './fake-vscode';
import { scratchFolder } from './scratch';
import type { TestServer } from './server';
import { csvOf, DEFINITIONS, FIRST_KEYS, type TabName, type Tabs } from './tab-trial';

const { Editors } = withFakeVsCode(() => createRequire(__filename)('../../client/editors/editors'));

/** A page that does what the grid does, as far as its host can tell. */
interface Page {
  model: Model;
  channel: MessageConnection;
  id: number;
  /** Stores the text of the open cell. */
  draft?: () => Promise<unknown>;
  dispose(): void;
}

/** The real editors and the real server, in a window that is only a model of VS Code. */
export class HeadlessTabs implements Tabs {
  readonly path: string;
  private readonly storage = scratchFolder();
  private readonly models = new Map<TabName, Model>();
  private readonly pages = new Map<TabName, Promise<Page>>();
  private readonly ties = new Set<number>();
  private window!: FakeWindow;
  private backups = 0;
  private leaves = false;

  constructor(private readonly server: TestServer) {
    const folder = scratchFolder({ 'data.csv': csvOf(FIRST_KEYS), 'ties.jsonc': DEFINITIONS('data.csv') });
    this.path = join(folder, 'data.csv');
    this.start();
  }

  private start() {
    const { server, ties } = this;
    this.window = current.window = new FakeWindow();
    const changed = new Emitter();
    server.connection.onNotification('ties/changed', (info) => changed.fire(info));
    const never = new Emitter().event;
    const client = {
      async request(method, params) {
        const result = await server.request(method, params);
        if (method === 'ties/open') ties.add(result.id);
        return result;
      },
      close: (id: number) => server.request('ties/close', { id }).then(() => ties.delete(id)),
      onDidChange: changed.event,
      onDidStop: never,
      onDidRestart: never,
      onDidChangeDefinitions: never,
      log: { warn: assert.fail, debug() {} },
    };
    const context = {
      subscriptions: [],
      extensionUri: URI.file(ROOT),
      globalStorageUri: URI.file(this.storage),
      globalState: { get: (_key, usual) => usual, async update() {} },
    };
    const editors = new Editors(context, client);
    editors.register({ viewType: 'ties.grid', page: 'grid' });
    return editors;
  }

  private addTab(tab: TabName, backupId?: string): void {
    const { window } = this;
    const uri = URI.file(tab === 'file' ? this.path : join(dirname(this.path), 'ties.jsonc', 'groups'));
    const model = new Model(window, uri, backupId, () => this.show(tab));
    this.models.set(tab, model);
    window.models.push(model);
    window.tabsChanged.fire({ opened: [model], changed: [] });
  }

  async open(tab: TabName): Promise<void> {
    this.addTab(tab);
    await this.show(tab);
  }

  private async load(model: Model): Promise<Page> {
    const { window } = this;
    model.document = window.provider.openCustomDocument(model.input.uri, { backupId: model.backupId });
    const [toHost, toPage, disposed] = [new Emitter(), new Emitter(), new Emitter<void>()];
    const post = (emitter: Emitter<unknown>) => (message) => setImmediate().then(() => emitter.fire(message));
    await window.provider.resolveCustomEditor(model.document, {
      get active() {
        return model.isActive;
      },
      reveal: model.show,
      onDidDispose: disposed.event,
      webview: { onDidReceiveMessage: toHost.event, postMessage: post(toPage) },
    });
    const channel = openChannel(post(toHost), toPage.event);
    channel.onRequest('editor/endDraft', async ({ keep }) => {
      if (keep) await page.draft?.();
      await channel.sendRequest('editor/draft', { isOpen: false });
      return true;
    });
    channel.listen();
    toHost.fire(HELLO);
    const { tie } = await channel.sendRequest<{ tie: { id: number } }>('editor/start', {});
    const page: Page = { model, channel, id: tie.id, dispose: () => disposed.fire() };
    return page;
  }

  private show(tab: TabName): Promise<Page> {
    const model = (this.window.active = this.models.get(tab)!);
    if (!this.pages.has(tab)) this.pages.set(tab, this.load(model));
    return this.pages.get(tab)!;
  }

  async type(tab: TabName, old: string, value: string, leavesOpen?: boolean): Promise<void> {
    const page = await this.show(tab);
    const edits = [{ op: 'store', row: (await this.keys(tab)).indexOf(old), column: 0, value }];
    await page.channel.sendRequest('editor/draft', { isOpen: true });
    page.draft = () => page.channel.sendRequest('ties/edit', { id: page.id, edits });
    if (leavesOpen) return;
    await page.draft();
    await page.channel.sendRequest('editor/draft', { isOpen: false });
  }

  leaveEarly(): void {
    this.leaves = true;
  }

  private async sendKey(tab: TabName, method: string, params: object): Promise<void> {
    const { channel, model } = await this.show(tab);
    const active = this.leaves ? undefined : model;
    this.leaves = false;
    this.window.active = active;
    await channel.sendRequest(method, params);
    assert.ok(this.window.active === active, 'The user stays where they are.');
  }

  async press(tab: TabName, action: 'undo' | 'redo'): Promise<void> {
    await this.sendKey(tab, 'editor/undo', { action });
  }

  async save(tab: TabName, overwrites: boolean): Promise<void> {
    this.window.answer = overwrites ? 'Overwrite' : undefined;
    await this.sendKey(tab, 'editor/save', {});
  }

  async revert(tab: TabName): Promise<void> {
    const { model } = await this.show(tab);
    model.revert();
    // A person's next action does not come within the same moment.
    await model.document.settled();
  }

  async close(tab: TabName, answer?: string): Promise<void> {
    const { model, id } = await this.show(tab);
    assert.equal(model.isDirty, answer !== undefined, 'whether closing asks');
    if (answer === 'Save') await model.save();
    else if (answer) model.revert();
    await this.drop(tab);
    await eventually(() => assert.ok(!this.ties.has(id)));
  }

  private async drop(tab: TabName): Promise<void> {
    const [model, page] = [this.models.get(tab), await this.pages.get(tab)];
    this.models.delete(tab);
    this.pages.delete(tab);
    this.window.models = this.window.models.filter((other) => other !== model);
    page?.dispose();
    page?.model.document.dispose();
  }

  private async backUp({ isDirty, document, backupId }: Model): Promise<string | undefined> {
    if (!isDirty) return undefined;
    if (!document) return backupId;
    const context = { destination: URI.file(join(this.storage, `backup${++this.backups}`)) };
    return (await this.window.provider.backupCustomDocument(document, context, CancellationToken.None)).id;
  }

  async reload(front: TabName): Promise<void> {
    const backups = new Map<TabName, string | undefined>();
    for (const [tab, model] of this.models) backups.set(tab, await this.backUp(model));
    await this.end();
    const editors = this.start();
    for (const [tab, backup] of backups) this.addTab(tab, backup);
    await Promise.all([this.show(front), editors.restoreHidden()]);
    assert.equal(this.window.active, this.models.get(front));
  }

  /** Closes all the tabs without a question. No error must have been shown. */
  async end(): Promise<void> {
    for (const tab of [...this.models.keys()]) await this.drop(tab);
    await eventually(() => assert.equal(this.ties.size, 0));
    assert.deepEqual(this.window.errors, []);
  }

  async keys(tab: TabName): Promise<string[]> {
    return (await this.server.rows(await this.show(tab))).map(([key]) => String(key));
  }

  async isMarked(tab: TabName): Promise<boolean> {
    return this.models.get(tab)!.isDirty;
  }
}
