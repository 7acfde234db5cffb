import type { Emitter } from '../base/events';
import type { Tied } from './tied';

/** The use of a tie that someone else may own, and may make anew. */
export interface Lease {
  /** It throws while the tie cannot be made. */
  readonly tie: Tied;
  /** Why it may not be changed, whatever its class allows. */
  readonly locked: string | undefined;
  /** Why it is not the tie that it should be by now. */
  readonly outdated: string | undefined;
  readonly replaced: Emitter;
  release(): void;
}
