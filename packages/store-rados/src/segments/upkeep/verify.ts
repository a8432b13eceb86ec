// Reads every object of an origin from the pool, past all caches, and checks every checksum.
import { type Damage, pacerOf, verifyPage } from '@marquise/vault/internal';
import type { Loss, SegmentInfo } from '../format/manifest.js';
import { type Head, StaleError, untilFresh } from '../head.js';
import { readLogged } from '../read/ranges.js';
import { Reading } from '../read/reading.js';
import { damageOf } from '../read/scan.js';
import { SeriesReplica } from '../read/series-replica.js';

/** What is wrong with the logs and the series, and the series as they are stored. */
export async function damageInLogs(head: Head): Promise<{ damage: Damage[]; series: SeriesReplica }> {
  await head.refresh();
  const series = new SeriesReplica(head);
  await series.catchUp();
  const losses = await untilFresh(async () => {
    const { manifest, entries } = head.contents;
    const found: Loss[] = manifest.losses.filter(({ lost }) => lost === 'points');
    for await (const _ of readLogged(head, entries, 'points', (loss) => found.push(loss)));
    return found;
  });
  return { damage: [...series.losses, ...losses].map(damageOf), series };
}

/** The segments that have damage. Of those that are replaced meanwhile, it checks the successors. */
export async function* damageInSegments(
  head: Head,
): AsyncGenerator<{ key: string; segment: SegmentInfo; damage: Damage[] }> {
  const checked = new Set<string>();
  for (let isWhole = false; !isWhole; ) {
    isWhole = true;
    for (const [key, segments] of Object.entries(head.contents.manifest.shards)) {
      for (const segment of segments.filter(({ name }) => !checked.has(name))) {
        try {
          const damage = await verifySegment(Reading.whole(head, key, [segment]));
          checked.add(segment.name);
          if (damage.length > 0) yield { key, segment, damage };
        } catch (error) {
          if (!(error instanceof StaleError)) throw error;
          isWhole = false;
        }
      }
    }
  }
}

async function verifySegment(reading: Reading): Promise<Damage[]> {
  const pacer = pacerOf(reading.head.context.clock);
  for (const { file, section } of await reading.run(() => reading.partsOf(reading.shards[0]))) {
    for (let index = 0; index < section.pageCount; index++) {
      verifyPage(file, section, await reading.run(() => file.page(section, index)));
      if (pacer.isDue) await pacer.pause();
    }
  }
  return reading.damage;
}
