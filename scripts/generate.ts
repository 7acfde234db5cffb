import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import type { About } from '../server/core/tied';
import { jsonSchema, optionsOf } from '../server/definitions/class-reference';
import { registry } from '../server/definitions/classes';
import { ROOT, runScript } from './project';

function sectionOf(about: About): string {
  const { name, summary, perl = [], presets = {}, positional = [], needsTrust } = about;
  const code = (names: readonly string[]): string => names.map((one) => `\`${one}\``).join(', ');
  const others = [...perl, ...Object.keys(presets)];
  const facts = [
    summary,
    others.length && `Also called ${code(others)}.`,
    positional.length && `By position: ${code(positional)}.`,
    needsTrust && 'It needs a trusted workspace.',
  ];
  const inLibrary = new Map(
    optionsOf({ ...about, editorDefaults: {} }).map((one) => [one.name, one.default]),
  );
  const rows = optionsOf(about).map(({ name: option, type, required, default: usual, description }) => {
    const [here, there] = [usual, inLibrary.get(option)].map((value) =>
      value === undefined ? '' : code([JSON.stringify(value)]),
    );
    return `| \`${option}\` | ${type} | ${required ? 'required' : here === there ? here : `${here}; in the library ${there}`} | ${description} |`;
  });
  const table = rows.length ? ['| Option | Type | Default | Meaning |', '|-|-|-|-|', ...rows].join('\n') : '';
  return `## ${name}\n\n${facts.filter(Boolean).join(' ')}\n\n${table}\n`;
}

function classesPage(): string {
  return `<!-- \`npm run generate\` writes this page from the classes' option schemas. -->

# Classes

The options of each class, for [definitions](definitions.md) and for [the library](library.md). A _tie_ is another
tie's name, or in the library the tied value. A _column_ is a name, or a number from 0. _Queries_, _patterns_ and
_expressions_ have [their own page](queries.md); the library takes a function for an expression too.

${registry.classes.map(({ about }) => sectionOf(about)).join('\n')}`;
}

async function formatted(filepath: string, text: string): Promise<[string, string]> {
  return [filepath, await format(text, { ...(await resolveConfig(join(ROOT, filepath))), filepath })];
}

/** The files that are made from others, each after its path. They are committed, and a test holds them current. */
export async function generated(): Promise<[string, string][]> {
  return [
    await formatted('docs/classes.md', classesPage()),
    await formatted('docs/ties.schema.json', JSON.stringify(jsonSchema())),
  ];
}

if (require.main === module) {
  runScript(async () => {
    for (const [path, text] of await generated()) writeFileSync(join(ROOT, path), text);
  });
}
