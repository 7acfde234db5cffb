import { pathToFileURL } from 'node:url';
import type { ClassInfo, DefinedTie } from '../../../shared/definition-requests';
import { TieError } from '../../base/errors';
import { registry } from '../../classes';
import { Coupler } from '../../classes/scalars/coupler';
import type { About } from '../../core/tied';
import { optionsOf } from '../../definitions/class-reference';
import type { TieGraph } from '../../definitions/graph';
import { type Recipe, referencesOf } from '../../definitions/recipe';
import type { Workspace } from '../../definitions/workspace';
import type { Routes } from '../routes';
import { pathOf } from '../ties/lease';
import { chartOf } from './chart';

function isMail(graph: TieGraph, { definition }: Recipe): boolean {
  const chain = [...graph.upstream(definition.name).keys()];
  return (
    chain.at(-1)?.about.name === 'Mbox' &&
    chain.slice(0, -1).every(({ about, options }) => about.name === 'Select' && !options.columns)
  );
}

function listed(graph: TieGraph, recipe: Recipe): DefinedTie {
  const { definition, about, Class, module, files } = recipe;
  const file = files.find(({ option }) => option === 'file');
  return {
    name: definition.name,
    class: Class ? about.name : (definition.className ?? ''),
    description: definition.description,
    statusBar: definition.statusBar,
    from: referencesOf(recipe).find(({ option }) => option === 'from')?.name,
    file: file && pathToFileURL(file.path).href,
    mail: isMail(graph, recipe) || undefined,
    own: module && true,
    line: graph.document.text.slice(0, definition.key.offset).match(/\r\n|\r|\n/g)?.length ?? 0,
  };
}

function classInfo(about: About): ClassInfo {
  const usual = about.usual ?? about.positional ?? [];
  const options = optionsOf(about).map((option) => ({
    ...option,
    usual: option.required || usual.includes(option.name),
  }));
  const place = ({ name }: { name: string }): number =>
    usual.includes(name) ? usual.indexOf(name) : usual.length;
  return { name: about.name, summary: about.summary, options: options.sort((a, b) => place(a) - place(b)) };
}

export function routeDefinitions(routes: Routes, workspace: Workspace): void {
  const { ties } = routes;

  routes.quick('ties/definitions', ({ uri }) => {
    const file = workspace.file(pathOf(uri));
    file.reload();
    if (file.failure) throw file.failure;
    const graph = file.graph();
    return {
      ties: graph.all.map((recipe) => listed(graph, recipe)),
      problem: file.document.mistakes[0]?.message,
    };
  });

  routes.quick('ties/classes', () => registry.classes.map(({ about }) => classInfo(about)));

  routes.work('ties/chart', function* ({ id }) {
    const tie = ties.get(id);
    tie.poll();
    yield* tie.load();
    return chartOf(tie.table);
  });

  routes.quick('ties/decouple', ({ id }) => {
    const { tie, unlocked } = ties.get(id);
    if (!(tie instanceof Coupler)) throw new TieError(`${unlocked.name} is not a Coupler.`);
    tie.decouple();
    return ties.info(id);
  });
}
