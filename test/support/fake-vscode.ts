/**
 * As much of VS Code as the editors' documents need, without a browser. `Model` keeps the mark of unsaved work as
 * VS Code's MainThreadCustomEditorModel does, by counting edits, and all calls cross a turn of the event loop.
 */
import Module from 'node:module';
import { setImmediate } from 'node:timers/promises';
import { CancellationToken, CancellationTokenSource, Emitter } from 'vscode-jsonrpc';
import { URI, Utils } from 'vscode-uri';

class TabInputCustom {
  constructor(
    readonly uri: URI,
    readonly viewType: string,
  ) {}
}

/** A custom editor's document with its one tab. */
export class Model {
  readonly input: TabInputCustom;
  readonly group = { isActive: true };
  private edits = [];
  private index = -1;
  private savePoint = -1;
  private hasChangedContent = false;

  /** A tab that has come back after a reload has none until it is first shown. */
  document;
  private isFromBackup: boolean;

  constructor(
    private readonly window: FakeWindow,
    uri: URI,
    public backupId: string | undefined,
    /** Makes it the active tab. */
    readonly show: () => Promise<unknown>,
  ) {
    this.input = new TabInputCustom(uri, 'ties.grid');
    this.isFromBackup = backupId !== undefined;
  }

  get isActive(): boolean {
    return this.window.active === this;
  }

  get isDirty(): boolean {
    if (this.hasChangedContent) return true;
    return this.edits.length > 0 ? this.savePoint !== this.index : this.isFromBackup;
  }

  private change(make: () => void): void {
    const wasDirty = this.isDirty;
    make();
    if (wasDirty !== this.isDirty) this.window.tabsChanged.fire({ opened: [], changed: [this] });
  }

  hear(event): void {
    this.change(() => {
      if (event.undo) {
        this.edits.splice(this.index + 1, Infinity, event);
        this.index = this.edits.length - 1;
      } else this.hasChangedContent = true;
    });
  }

  undo(): void {
    if (this.index >= 0) this.change(() => this.edits[this.index--].undo());
  }

  redo(): void {
    if (this.index < this.edits.length - 1) this.change(() => this.edits[++this.index].redo());
  }

  async save(): Promise<void> {
    if (!this.document) return;
    await this.window.provider.saveCustomDocument(this.document, CancellationToken.None);
    await setImmediate();
    this.change(() => {
      Object.assign(this, { hasChangedContent: false, savePoint: this.index, isFromBackup: false });
    });
  }

  /** It does not wait for the document. */
  revert(): void {
    if (this.index === this.savePoint && !this.hasChangedContent && !this.isFromBackup) return;
    void this.window.provider.revertCustomDocument(this.document, CancellationToken.None);
    this.change(() => {
      Object.assign(this, { hasChangedContent: false, index: this.savePoint, isFromBackup: false });
      this.edits.splice(this.index + 1);
    });
  }
}

export class FakeWindow {
  readonly tabsChanged = new Emitter<{ opened: Model[]; changed: Model[] }>();
  readonly errors: string[] = [];
  readonly warnings: string[] = [];
  /** The button that is pressed in the next dialog. */
  answer?: string;
  models: Model[] = [];
  active?: Model;
  provider;

  modelOf(uri: URI): Model | undefined {
    return this.models.find(({ input }) => input.uri.toString() === uri.toString());
  }

  async run(command: string, given): Promise<void> {
    await setImmediate();
    if (command === 'vscode.openWith') await this.modelOf(given)!.show();
    if (command === 'workbench.action.openEditorAtIndex') await this.models[given].show();
    if (command === 'undo' || command === 'redo') this.active?.[command]();
    if (command === 'workbench.action.files.save') await this.active?.save();
  }
}

/** The window that the module `vscode` stands for. */
export const current = { window: new FakeWindow() };

const vscode = {
  Uri: { file: URI.file, from: URI.from, parse: URI.parse, joinPath: Utils.joinPath },
  EventEmitter: Emitter,
  CancellationTokenSource,
  CancellationError: class extends Error {
    override name = 'Canceled';
  },
  TabInputCustom,
  ProgressLocation: {},
  commands: { executeCommand: (command: string, given) => current.window.run(command, given) },
  window: {
    tabGroups: {
      get all() {
        return [this.activeTabGroup];
      },
      get activeTabGroup() {
        return { tabs: current.window.models, activeTab: current.window.active };
      },
      onDidChangeTabs: (listener) => current.window.tabsChanged.event(listener),
    },
    registerCustomEditorProvider(_viewType: string, provider) {
      const { window } = current;
      window.provider = provider;
      return provider.onDidChangeCustomDocument(async (event) => {
        await setImmediate();
        window.models.find(({ document }) => document === event.document)?.hear(event);
      });
    },
    withProgress: () => undefined,
    showInformationMessage: async () => undefined,
    showErrorMessage: async (message: string) => void current.window.errors.push(message),
    async showWarningMessage(message: string, options?: { modal?: boolean }) {
      current.window.warnings.push(message);
      return options?.modal ? current.window.answer : undefined;
    },
  },
  workspace: {
    textDocuments: [],
    onWillRenameFiles: () => ({ dispose() {} }),
    getConfiguration: () => ({ get: () => 'off', inspect: () => undefined }),
    async save(uri: URI) {
      const { window } = current;
      await setImmediate();
      await window.modelOf(uri)?.save();
    },
  },
};

/** Runs `load` while `vscode` can be required. */
export function withFakeVsCode<T>(load: () => T): T {
  const loader = Module as unknown as { _load: (name: string, ...rest: unknown[]) => unknown };
  const usual = loader._load;
  loader._load = (name, ...rest) => (name === 'vscode' ? vscode : usual(name, ...rest));
  try {
    return load();
  } finally {
    loader._load = usual;
  }
}
