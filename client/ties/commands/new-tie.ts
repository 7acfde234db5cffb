import * as vscode from 'vscode';
import type { OptionInfo } from '../../../shared/definition-requests';
import { NOT_OURS } from '../catalog';
import { CHART } from '../chart';
import { chooseDefinitions, pathIn, revealDefinition } from '../definitions-file';
import { Additions, stemOf } from './additions';
import { answered, ask, askName, choose } from './asking';
import type { Services } from './services';

const DATA_FILES = '**/*.{csv,tsv,fv,fieldvals,mbox,mbx}';
const MAX_FILES = 200;

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** Asks for the options of one new tie. Undefined leaves an option out. */
class Guide {
  /** Those of the tie that it comes from. */
  private columns: string[] = [];
  /** A name that suits the answers so far. */
  stem?: string;

  constructor(
    private readonly services: Services,
    private readonly additions: Additions,
    private readonly title: string,
  ) {}

  async option(option: OptionInfo): Promise<unknown> {
    const { name, description, role, type, required, choices, examples = [] } = option;
    const prompt = `${name}: ${description ?? type}`;
    if (role === 'tie') return this.source(option, prompt);
    if (role === 'file') {
      const file = await this.file(prompt);
      this.stem = stemOf(file);
      return pathIn(this.additions.uri, file);
    }
    const listed = role === 'column' ? this.columns : role ? [] : choices;
    if (listed.length)
      return choose(
        this.title,
        prompt,
        listed.map((value) => ({ label: String(value), value })),
      );
    if (role === 'column') return undefined;
    const usual = [...examples, ...choices].map((value) => ({ label: String(value), value }));
    const picked = usual.length
      ? await choose<unknown>(this.title, prompt, [...usual, { label: 'Other…', value: null }])
      : null;
    if (picked !== null) return picked;
    const validateInput = (text: string): string | undefined =>
      required && !text ? `"${name}" is needed.` : undefined;
    const text = await ask({
      title: this.title,
      prompt,
      placeHolder: required ? '' : 'Optional',
      validateInput,
    });
    return text === '' ? undefined : role || type === 'text' ? text : parsed(text);
  }

  private async dataFiles(): Promise<{ label: string; value: vscode.Uri }[]> {
    const files = await vscode.workspace.findFiles(DATA_FILES, NOT_OURS, MAX_FILES);
    return files
      .map((value) => ({ label: vscode.workspace.asRelativePath(value), value }))
      .sort((a, b) => a.label.localeCompare(b.label));
  }

  private async file(prompt: string): Promise<vscode.Uri> {
    const others = [
      { label: 'Browse…', value: 'browse' as const },
      { label: 'New File…', value: 'new' as const },
    ];
    const choice = await choose<vscode.Uri | 'browse' | 'new'>(this.title, prompt, [
      ...(await this.dataFiles()),
      ...others,
    ]);
    if (choice === 'browse') return this.browse();
    if (choice !== 'new') return choice;
    const defaultUri = vscode.Uri.joinPath(this.additions.uri, '..');
    return answered(vscode.window.showSaveDialog({ title: this.title, defaultUri, saveLabel: 'Choose' }));
  }

  private async browse(): Promise<vscode.Uri> {
    return (await answered(vscode.window.showOpenDialog({ title: this.title, openLabel: 'Choose' })))[0];
  }

  /** A tie, or for `from` also a data file, which then gets a tie of its own. */
  private async source({ name, required }: OptionInfo, prompt: string): Promise<string | undefined> {
    const { additions, services } = this;
    const files =
      name === 'from'
        ? [
            ...(await this.dataFiles()).filter(({ value }) => !additions.tieOf(value)),
            { label: 'Browse…', value: true },
          ]
        : [];
    const choice = await choose<string | vscode.Uri | boolean>(this.title, prompt, [
      ...additions.existing.map((tie) => ({
        label: tie.name,
        description: tie.definition.class,
        value: tie.name,
      })),
      ...files,
      ...(required ? [] : [{ label: 'None', value: false }]),
    ]);
    if (choice === false) return undefined;
    const source = choice === true ? await this.browse() : choice;
    const named = typeof source === 'string';
    const info = await services.server.request(
      'ties/open',
      named ? { uri: additions.uri.toString(), name: source } : { uri: source.toString() },
    );
    void services.server.close(info.id);
    this.columns = info.columns;
    return named ? source : additions.addFile(source, info.class);
  }
}

export async function newTie(services: Services): Promise<void> {
  const { server, catalog, editors } = services;
  const additions = new Additions(services, await answered(chooseDefinitions(catalog)));
  const classes = await server.request('ties/classes', {});
  const chosen = await choose(
    'New Tie',
    'Choose a class',
    classes.map((value) => ({ label: value.name, detail: value.summary, value })),
  );
  const title = `New ${chosen.name}`;
  const guide = new Guide(services, additions, title);
  const definition: Record<string, unknown> = { class: chosen.name };
  for (const option of chosen.options.filter(({ usual }) => usual)) {
    // Counting needs no column of values.
    if (option.name === 'value' && option.role === 'column' && !definition.aggregate) continue;
    const value = await guide.option(option);
    if (value !== option.default) definition[option.name] = value;
  }
  const stem = guide.stem ?? chosen.name[0].toLowerCase() + chosen.name.slice(1);
  additions.add(await askName(title, stem, additions.taken), definition);
  const tie = await additions.write();
  await tie.open();
  if (chosen.name === 'Cavity' && !tie.error)
    await editors.open({ uri: tie.uri, name: tie.name }, { viewType: CHART });
  else await revealDefinition(tie);
}
