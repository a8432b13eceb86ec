import { type Clock, type Logger, systemClock } from '@marquise/types';
import { Pacer } from '@marquise/types/internal';
import type { Disk } from '@marquise/wal';
import type { Quarantine } from './quarantine.js';

/** What every part of a vault's folder works with. */
export interface Context {
  readonly disk: Disk;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly readOnly: boolean;
  readonly quarantine: Quarantine;
}

/** A real timer takes a millisecond, which a plain turn of the event loop spares. A simulation needs its own clock. */
export function pacerOf(clock: Clock): Pacer {
  return new Pacer(clock.after === systemClock.after ? undefined : clock);
}
