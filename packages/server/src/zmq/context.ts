import type { Vault } from '@marquise/vault';
import type { Rights } from '../access/access.js';
import type { ServerLimits } from '../limits.js';
import type { Monitor } from '../monitor.js';
import type { Telemetry } from './telemetry.js';

/** What the services answer from. */
export interface Context {
  readonly vault: Vault;
  readonly limits: ServerLimits;
  readonly monitor: Monitor;
  readonly telemetry: Telemetry;
  /** By the access list of this moment. Undefined if that does not know the peer. */
  readonly rightsOf: (peer: Buffer) => Rights | undefined;
  readonly stopping: AbortSignal;
}
