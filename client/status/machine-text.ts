/** The machine's figures as people read them. What the system does not tell is left out. */
import type { Values } from './template';

export interface Figure {
  /** Its column in the history. */
  column: 'load' | 'memory' | 'disk';
  label: string;
  text: string;
  full: number;
}

const UNITS = ['MB', 'GB', 'TB', 'PB'];

function numberAt(values: Values, name: string): number | undefined {
  const value = values.get(name);
  return typeof value === 'number' ? value : undefined;
}

function usageText(values: Values, name: string): string | undefined {
  const [total, free, percent] = ['total', 'free', 'percent'].map((part) =>
    numberAt(values, `${name}.${part}`),
  );
  if (total === undefined || free === undefined || percent === undefined) return undefined;
  const power = Math.max(
    0,
    UNITS.findLastIndex((_, at) => total >= 1024 ** (at + 2)),
  );
  return `${Math.round(percent)}% used, ${(free / 1024 ** (power + 2)).toFixed(1)} ${UNITS[power]} free`;
}

function loadText(values: Values): string | undefined {
  const [one, five, fifteen] = ['one', 'five', 'fifteen'].map((part) =>
    numberAt(values, `load.${part}`)?.toFixed(2),
  );
  const cores = numberAt(values, 'cores');
  const full = cores ? `; at ${cores} every core is busy` : '';
  return one && `${one} (1 min), ${five} (5 min), ${fifteen} (15 min)${full}`;
}

export function figuresOf(values: Values): Figure[] {
  const all = [
    { column: 'load', label: 'Load average', text: loadText(values), full: numberAt(values, 'cores') ?? 1 },
    { column: 'memory', label: 'Memory', text: usageText(values, 'memory'), full: 100 },
    { column: 'disk', label: 'Workspace disk', text: usageText(values, 'disk'), full: 100 },
  ] as const;
  return all.flatMap(({ text, ...rest }) => (text === undefined ? [] : { ...rest, text }));
}

/** `remote` is VS Code's name for the kind of a remote window. */
export function machineName(values: Values, remote?: string): string {
  const name = String(values.get('name'));
  if (String(values.get('container')) === 'true') return `${name}, a container (the figures are its host's)`;
  if (remote === 'ssh-remote') return `${name}, over SSH`;
  return remote ? `${name}, remote` : name;
}

export function uptimeSentence(values: Values): string {
  const booted = new Date(String(values.get('booted'))).toLocaleString(undefined, {
    dateStyle: 'medium',
    timeStyle: 'short',
  });
  return `Up ${String(values.get('up'))}, since ${booted}`;
}

export function machineTooltip(values: Values, remote?: string): string {
  const users = numberAt(values, 'users');
  return [
    machineName(values, remote),
    uptimeSentence(values),
    ...(users === undefined ? [] : [`Users logged in: ${users}`]),
    ...figuresOf(values).map(({ label, text }) => `${label}: ${text}`),
  ].join('\n');
}
