/** One of the machine's figures, with its recent values. */
export interface Gauge {
  label: string;
  text: string;
  /** The value at the top of its chart, unless a higher one is there. */
  full: number;
  /** Milliseconds since 1970, and the value then. */
  points: [time: number, value: number][];
}

/** From the extension host to the machine's page. */
export type MachineReport =
  | {
      title: string;
      about: string;
      gauges: Gauge[];
      /** The usual time between two points. */ seconds: number;
    }
  | { error: string };

/** From that page to the host. */
export type MachineAction = 'ready' | 'settings';
