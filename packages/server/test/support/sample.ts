import { Batch } from '@marquise/types';
import { serveHere } from './in-process.js';

export const SECOND = 1_000_000_000n;
export const START = 1_790_000_040n * SECOND;

/** Four hosts in two zones, each with a gauge and a counter that restarts, at uneven times. */
export function samplePoints() {
  let state = 8;
  const random = (below) => {
    state = (state * 48271) % 2147483647;
    return state % below;
  };
  return ['a1', 'a2', 'b1', 'b2'].flatMap((host, index) =>
    Array.from({ length: 600 }, (_, step) => {
      const time = START + BigInt(step) * 3n * SECOND + BigInt(random(2e8) * 4 + index);
      return [
        { tags: { metric: 'load', host, zone: host[0] }, time, kind: 'float', value: random(20_000) / 100 - 50 },
        {
          tags: { metric: 'sent', host, zone: host[0] },
          time,
          kind: 'int',
          value: 2n ** 54n + BigInt((step % 250) * 1000 + random(999)),
        },
      ];
    }).flat(),
  );
}

export async function served(points = samplePoints(), options = {}) {
  const here = await serveHere(options);
  await here.vault.writeBatch(Batch.of('DEFAULT', points));
  return here;
}
