// The streams of the `Store` interface, from a scan. Each gives all that is sound, and then throws if damage has cost any.
import { type AddressTable, columnOfRun, QueryContext, type Scan } from '@marquise/columns/internal';
import { type Address, columnToBurst, type PayloadColumn, type TimeRange, TimeStamp } from '@marquise/types';
import { addressHalves, addressOfHalves } from '@marquise/types/internal';

const BODY_BYTES = 256 * 1024;

export async function* pointsOf(
  scan: Scan,
  address: Address,
  range: TimeRange,
  descending: boolean,
): AsyncGenerator<PayloadColumn> {
  const context = new QueryContext();
  const cursor = scan.cursors(context.requestFor(range, descending))();
  try {
    cursor.open(...addressHalves(address));
    while (await cursor.next()) {
      yield columnOfRun(cursor.run, descending);
      if (context.isDue) await context.pause();
    }
  } finally {
    await cursor.close();
  }
  context.throwIfIncomplete();
}

export async function* bodiesOf(
  scan: Scan,
  { halves, count }: AddressTable,
  context: QueryContext,
): AsyncGenerator<Uint8Array> {
  const cursor = scan.cursors({
    ...context.requestFor({ from: TimeStamp.MIN, to: TimeStamp.MAX }),
    expected: () => halves.subarray(0, 2 * count),
  })();
  const bursts: Uint8Array[] = [];
  let sizeBytes = 0;
  try {
    for (let at = 0; at < 2 * count; at += 2) {
      const address = addressOfHalves(halves[at], halves[at + 1]);
      cursor.open(halves[at], halves[at + 1]);
      while (await cursor.next()) {
        sizeBytes += bursts[bursts.push(columnToBurst(address, columnOfRun(cursor.run, false))) - 1].length;
        if (sizeBytes < BODY_BYTES) continue;
        yield Buffer.concat(bursts.splice(0));
        sizeBytes = 0;
        if (context.isDue) await context.pause();
      }
      if (context.isDueAfter(0)) await context.pause();
    }
    if (bursts.length > 0) yield Buffer.concat(bursts);
  } finally {
    await cursor.close();
  }
  context.throwIfIncomplete();
}
