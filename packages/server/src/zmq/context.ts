import type { Rights } from '../access/access.js';
import type { Backend } from '../backend.js';
import type { Slices } from './slices.js';
import type { Telemetry } from './telemetry.js';

/** What the services answer from. */
export interface Context extends Omit<Backend, 'access'> {
  readonly telemetry: Telemetry;
  /** By the access list of this moment. Undefined if that does not know the peer. */
  readonly rightsOf: (peer: Buffer) => Rights | undefined;
  readonly stopping: AbortSignal;
  /** Shared by all reads and listings. */
  readonly slices: Slices;
}
