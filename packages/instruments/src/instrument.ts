import type { Scope } from '@marquise/client';
import { describeValue, messageOf, typeError } from '@marquise/types/internal';

/** A client, or a scope from its `child`. */
export type Target = Pick<Scope, 'child'>;

export interface Instrument {
  /** Takes a last sample, if the instrument samples, and ends. It never rejects, and leaves the client open. */
  stop(): Promise<void>;
}

export function scopeOf(owner: string, target: Target): Scope {
  if (typeof target?.child === 'function') return target.child({});
  throw typeError('BAD_ARGUMENTS', `${owner} takes a Marquise client or a scope first, not ${describeValue(target)}.`);
}

/** Tells of what could not be recorded, in place of throwing into the host program. */
export type Warn = (what: string, cause: unknown) => void;

/** Each `what` is heard once. */
export function warnerFor(owner: string): Warn {
  const heard = new Set<string>();
  return (what, cause) => {
    if (heard.has(what)) return;
    heard.add(what);
    process.emitWarning(`${owner} could not record ${what}: ${messageOf(cause)} (Shown once.)`, 'MarquiseWarning');
  };
}
