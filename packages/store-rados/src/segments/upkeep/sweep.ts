// An object that the head does not name is either an orphan, or the work of a server that has yet to commit it, and
// may have been paused for any length of time. So the floor is raised first, after which that commit would be refused.

import type { Context } from '../context.js';
import { isFencedOff, keptPartsOf, type Manifest } from '../format/manifest.js';
import { parseName, wholeNameOf } from '../format/names.js';
import type { Head } from '../head.js';

const watched = new WeakMap<Head, { epoch: number; sinceMs: number }>();

/**
 * Begins a new epoch if one is due, and says whether it has. Work from before the last epoch is fenced off.
 * @param isUrgent Fences off all that is under way, which its servers then do again.
 */
export function beginEpoch(head: Head, isUrgent: boolean): Promise<boolean> {
  const { clock, tuning } = head.context;
  return head.edit((manifest) => {
    if (!isUrgent && ageOfEpoch(head, manifest) < tuning.epochMs) return undefined;
    const epoch = manifest.epoch + 1;
    return { ...manifest, epoch, floor: isUrgent ? epoch : manifest.epoch, epochMs: clock.now() };
  });
}

/** An epoch that a faster clock has begun seems to lie in the future, so the time for which it was seen counts too. */
function ageOfEpoch(head: Head, { epoch, epochMs }: Manifest): number {
  const { clock } = head.context;
  const known = watched.get(head);
  const sinceMs = known?.epoch === epoch ? known.sinceMs : clock.monotonic();
  watched.set(head, { epoch, sinceMs });
  return Math.max(clock.now() - epochMs, clock.monotonic() - sinceMs);
}

/** Lists the pool, and puts the orphans of these origins in the trash. */
export async function sweep(heads: readonly Head[], { objects, trash }: Context, signal?: AbortSignal): Promise<void> {
  if (heads.length === 0) return;
  const judges = new Map(
    heads.map(({ origin, contents }) => [origin as string, { ...contents, kept: keptPartsOf(contents) }]),
  );
  const isOrphan = (name: string): boolean => {
    const judge = judges.get(parseName(name)?.origin ?? '');
    return judge !== undefined && isFencedOff(name, judge.manifest) && !judge.kept.has(wholeNameOf(name));
  };
  const orphans: string[] = [];
  await objects.list((name) => {
    signal?.throwIfAborted();
    if (isOrphan(name)) orphans.push(name);
  });
  trash.add(orphans);
}
