import type { Sampler } from '../sampling.js';

/** Node has no documented way to tell handles from requests. */
const undocumented = process as { _getActiveHandles?(): object[]; _getActiveRequests?(): object[] };
const typeOf = (item: object): string => item?.constructor?.name ?? 'unknown';

const LISTS: Record<string, () => string[] | undefined> = {
  nodejs_active_handles: () => undocumented._getActiveHandles?.().map(typeOf),
  nodejs_active_requests: () => undocumented._getActiveRequests?.().map(typeOf),
  nodejs_active_resources: () => process.getActiveResourcesInfo?.(),
};

export function handles(): Sampler {
  const lists = Object.entries(LISTS).map(([name, list]) => ({ name, list, counts: new Map<string, number>() }));
  return {
    async sample(put) {
      for (const { name, list, counts } of lists) {
        const types = list();
        if (!types) continue;
        // A type that has gone reads 0, where its last count would stand for five more minutes.
        for (const type of counts.keys()) counts.set(type, 0);
        for (const type of types) counts.set(type, (counts.get(type) ?? 0) + 1);
        for (const [type, count] of counts) put(name, count, { type });
        put(`${name}_total`, types.length);
      }
    },
  };
}
