import type { Vault } from '@marquise/vault';
import type { Access } from './access/access.js';
import type { ServerLimits } from './limits.js';
import type { Monitor } from './monitor.js';

/** What every port of a server answers from. */
export interface Backend {
  readonly vault: Vault;
  readonly limits: ServerLimits;
  readonly monitor: Monitor;
  /** Asked at each request, since it can be replaced. */
  readonly access: () => Access | undefined;
}
