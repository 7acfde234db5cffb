import type { TieInfo } from './table';

/** A definition as it is saved. Opening it tells its size, or why it fails. */
export interface DefinedTie {
  name: string;
  /** As the registry calls it, else as it is written. */
  class: string;
  description?: string;
  statusBar?: boolean | string;
  /** The tie that it comes from. */
  from?: string;
  /** The URI of the file that it names. */
  file?: string;
  /** Its rows are the messages of a mailbox. */
  mail?: boolean;
  /** Its class is from a module. */
  own?: boolean;
  /** The line of its name, from 0. */
  line: number;
}

export interface OptionInfo {
  name: string;
  description?: string;
  role?: 'file' | 'tie' | 'column' | 'query' | 'pattern' | 'patterns' | 'expression';
  type: string;
  required: boolean;
  /** A new tie of the class usually gives it. */
  usual: boolean;
  default?: unknown;
  choices: (string | number | boolean)[];
  /** Usual values, where any other is allowed too. */
  examples?: readonly string[];
}

export interface ClassInfo {
  name: string;
  summary: string;
  options: OptionInfo[];
}

export interface Bar {
  /** The bucket's edges; seconds since 1970 where the chart is `dated`. */
  from: number;
  to: number;
  label: string;
  value: number | null;
  /** Finds the bucket's rows in the Cavity's source, if it has one. */
  query?: string;
}

export interface Chart {
  /** What the values are, such as "sum of amount". */
  measure: string;
  dated: boolean;
  /** The buckets that hold something, in order. */
  bars: Bar[];
  /** How many later ones are left out. */
  omitted: number;
}

export interface DefinitionRequests {
  /** Loads a definitions file, and lists it. `problem` is its first mistake outside any definition. */
  'ties/definitions': [{ uri: string }, { ties: DefinedTie[]; problem?: string }];
  'ties/classes': [object, ClassInfo[]];
  /** For a Cavity. It answers once all rows are counted. */
  'ties/chart': [{ id: number }, Chart];
  /** For a Coupler. */
  'ties/decouple': [{ id: number }, TieInfo];
}

export interface DefinitionNotifications {
  /** Server to client: a loaded definitions file has changed, or a tie of it that failed may work now. */
  'ties/definitionsChanged': { uri: string };
}
