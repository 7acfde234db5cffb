import type { ClassInfo } from '../../../shared/definition-requests';
import { CHART } from '../chart';
import { chooseDefinitions, revealDefinition } from '../definitions-file';
import { answered, choose, freeName } from './asking';
import { askNameWithPreview } from './name-with-preview';
import { OptionQuestions } from './option-questions';
import { PendingDefinitions } from './pending-definitions';
import type { Services } from './services';

export async function newTie(services: Services): Promise<void> {
  const { server, catalog, editors } = services;
  const additions = new PendingDefinitions(services, await answered(chooseDefinitions(catalog)));
  // Views come first: they are what is usually defined, and they offer the files as their sources.
  const isView = ({ options }: ClassInfo): number => Number(options.some(({ name }) => name === 'from'));
  const classes = (await server.request('ties/classes', {})).sort((a, b) => isView(b) - isView(a));
  const chosen = await choose(
    'New Tie',
    'Choose a class',
    classes.map((value) => ({ label: value.name, detail: value.summary, value })),
  );
  const title = `New ${chosen.name}`;
  const questions = new OptionQuestions(services, additions, title);
  const definition: Record<string, unknown> = { class: chosen.name };
  const values = chosen.options.find(({ name, role }) => name === 'value' && role === 'column');
  for (const option of chosen.options.filter(({ usual }) => usual)) {
    // Counting needs no column of values, and is all that can be done without one.
    if (option === values && !definition.aggregate) continue;
    if (option.name === 'aggregate' && values && !questions.canAnswer(values)) continue;
    const value = await questions.option(option);
    if (value !== option.default) definition[option.name] = value;
  }
  const stem = questions.stem ?? chosen.name[0].toLowerCase() + chosen.name.slice(1);
  const suggested = freeName(stem, additions.taken);
  const preview = additions.preview(suggested, { definition });
  additions.add(await askNameWithPreview(title, suggested, additions.taken, preview), definition);
  const tie = await additions.write();
  await tie.open();
  if (tie.has('chart') && !tie.error)
    await editors.open({ uri: tie.uri, name: tie.name }, { viewType: CHART });
  else await revealDefinition(tie);
}
