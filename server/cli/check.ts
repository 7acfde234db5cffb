import fs from 'node:fs';
import { basename, relative, resolve, sep } from 'node:path';
import { isExpungedNote } from '../../shared/expunged';
import { messageOf } from '../base/errors';
import { waitFor, type Work } from '../base/work';
import { holdGrowth } from '../core/following';
import type { Problem, Row } from '../core/row';
import { checkRules } from '../core/rules/checking';
import { rulesOf } from '../core/rules/rules';
import type { Table } from '../core/table';
import { unmetExpectations } from '../definitions/expectations';
import { checkReadable } from '../definitions/open-data';
import { isDefinitionsFile } from '../definitions/workspace';
import { Csv } from '../formats/csv/csv';
import { FileTable } from '../formats/file-table';
import { DataPackage, PACKAGE_NAMES } from '../formats/rules/data-package';
import { rowAt } from '../views/diff/matching';
import type { Command, ParsedArguments } from './command';
import { definitionsAt, INPUT_FLAGS, openInput, TRUST, withInputNamed } from './inputs';
import { print, warn } from './terminal';

/** Prints a problem of a file. */
type Report = (file: string, line: number, message: string) => Work;

/** A path as a terminal or a CI log can follow it. */
function shownPath(path: string): string {
  return relative(process.cwd(), path).replaceAll(sep, '/');
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n?|\n/).length;
}

function* checkDefinitions(word: string, given: ParsedArguments, report: Report): Work {
  const file = definitionsAt(word, given);
  const loading = file.graph().all.flatMap(({ module }) => module?.loading ?? []);
  yield* waitFor(
    () => {},
    () => Promise.all(loading),
  );
  const graph = file.graph();
  const { text, ties, mistakes } = graph.document;
  const own = [...ties.keys()].flatMap((name) => graph.outcome(name).mistakes);
  const all = [...mistakes, ...own, ...(yield* unmetExpectations(graph))];
  for (const { offset, message } of all.sort((a, b) => a.offset - b.offset))
    yield* report(word, lineAt(text, offset), message);
  for (const name of ties.keys()) {
    const table = graph.outcome(name).made?.tie.table;
    if (table && rulesOf(table)) yield* checkTable(shownPath(table.name), table, report);
  }
}

function* checkTable(file: string, table: Table, report: Report): Work {
  holdGrowth(table);
  yield* table.load();
  yield* checkRules(table);
  const rules = rulesOf(table);
  const lineOf = table instanceof FileTable ? table.lineCounter() : (row: number) => row + 1;
  const { problems } = table;
  const isPartial = ({ code }: Problem): boolean => code === 'unlisted';
  const headerLine =
    table.options.header === true && table instanceof FileTable
      ? lineOf(-1 - Number(table.options.skipBelow ?? 0))
      : 1;
  for (const problem of problems) {
    if (problem.row === undefined && !isPartial(problem) && !isExpungedNote(problem))
      yield* report(file, problem.code === 'invalid' ? headerLine : 1, problem.message);
  }
  const found: { row: number; message: string }[] = [];
  const visit = (one: Row, row: number): void => {
    const own = (one.problems?.() ?? []).filter(({ code }) => !rules || code !== 'invalid');
    const invalid = own[0]?.code === 'conflict' ? [] : (rules?.problemsOf(one, row) ?? []);
    for (const { message } of [...own, ...invalid]) found.push({ row, message });
  };
  function* visitListed(): Work {
    for (const row of new Set(problems.flatMap((problem) => problem.row ?? []))) {
      visit(yield* rowAt(table, row), row);
      yield;
    }
  }
  const needsSweep = problems.some(
    (problem) => isPartial(problem) || (problem.row !== undefined && problem.code !== 'invalid'),
  );
  for (const step of needsSweep ? table.sweep(visit) : visitListed()) {
    for (const { row, message } of found.splice(0)) yield* report(file, lineOf(row), message);
    yield step;
  }
}

function* checkFile(word: string, given: ParsedArguments, report: Report): Work {
  const tie = yield* openInput(word, given);
  try {
    yield* checkTable(word, tie.table, report);
  } finally {
    tie.close();
  }
}

/** A package may also list files that are no tables, such as a licence. Of those it is only checked that they are there. */
function* checkPackage(word: string, report: Report): Work {
  const found = new DataPackage(resolve(word));
  const text = fs.readFileSync(found.path, 'utf8');
  for (const { name, paths, descriptor } of found.resources) {
    const hasSchema = descriptor.schema !== undefined;
    if (paths.length === 0 && hasSchema)
      yield* report(word, 1, `The resource "${name}" is not checked: it is no file.`);
    for (const path of paths) {
      try {
        const file = found.locate(path);
        checkReadable(file);
        const isTable = hasSchema || Csv.about.opens(file);
        const flags = { option: [`schema=${found.path}`] };
        if (isTable) yield* checkFile(shownPath(file), { words: [], flags }, report);
      } catch (error) {
        yield* report(
          word,
          lineAt(text, Math.max(0, text.indexOf(path))),
          `The resource "${name}" is not checked. ${messageOf(error)}`,
        );
      }
    }
  }
}

function* check(given: ParsedArguments): Work<number> {
  let code = 0;
  const report: Report = (file, line, message) => {
    code ||= 1;
    process.exitCode = code;
    return print(`${file}:${line}: ${withInputNamed(message).replace(/\r\n?|\n/g, ' ')}\n`);
  };
  for (const word of given.words) {
    try {
      if (isDefinitionsFile(word)) yield* checkDefinitions(word, given, report);
      else if (PACKAGE_NAMES.includes(basename(word))) yield* checkPackage(word, report);
      else yield* checkFile(word, given, report);
    } catch (error) {
      warn(withInputNamed(messageOf(error)));
      code = 2;
    }
  }
  return code;
}

export const CHECK: Command = {
  name: 'check',
  usage: 'check FILE... [flags]',
  summary:
    'Prints the problems of data files, data packages and definitions as "file:line: message". It exits with 1 if there are any.',
  words: [1, Infinity],
  flags: { ...INPUT_FLAGS, trust: TRUST },
  examples: [
    'ties check data/*.csv ties.jsonc',
    'ties check datapackage.json',
    'git show HEAD:orders.csv | ties check -',
  ],
  run: check,
};
