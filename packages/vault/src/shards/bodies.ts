import { Engine, type EngineOptions, joinKey } from '@marquise/tsm';
import { columnToBurst, type Origin } from '@marquise/types';
import { parseKey, toPayloadColumn } from './mapping.js';

/** An origin's points in one shard, by address. Only the shard knows its addresses, since not all have a dict. */
export async function* bodiesOfShard(
  directory: string,
  origin: Origin,
  { disk, clock, keep }: Pick<EngineOptions, 'disk' | 'clock' | 'keep'>,
): AsyncGenerator<Uint8Array, void> {
  const engine = await Engine.open(directory, { disk, clock, keep, readOnly: true });
  try {
    for (const field of Object.keys((await engine.catalog()).fields(origin))) {
      const key = joinKey(origin, field);
      const { address } = parseKey(key);
      if (address === undefined) continue;
      for await (const piece of engine.read(key)) yield columnToBurst(address, toPayloadColumn(piece));
    }
  } finally {
    await engine.close();
  }
}
