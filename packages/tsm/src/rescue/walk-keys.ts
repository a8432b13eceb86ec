import type { BinaryKey } from '../format/keys.js';
import type { BlockEntry } from '../format/tsm-layout.js';
import type { SalvagedFile } from './salvaged-file.js';

/** The blocks that one file has of a key. */
export interface Holding {
  readonly file: SalvagedFile;
  readonly entries: BlockEntry[];
}

interface Cursor {
  readonly file: SalvagedFile;
  readonly rank: number;
  readonly records: AsyncGenerator<BlockEntry[]>;
  entries: BlockEntry[];
}

/** Each key of the files once, in byte order, with its holdings in the order of the files. */
export async function* walkKeys(files: readonly SalvagedFile[]): AsyncGenerator<[key: BinaryKey, holdings: Holding[]]> {
  // Sorted so that the next cursor is the last.
  const queue: Cursor[] = [];
  const advance = async (cursor: Cursor): Promise<void> => {
    const { done, value } = await cursor.records.next();
    if (done) return;
    cursor.entries = value;
    let low = 0;
    for (let high = queue.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (precedes(cursor, queue[middle])) low = middle + 1;
      else high = middle;
    }
    queue.splice(low, 0, cursor);
  };

  let rank = 0;
  for (const file of files) {
    for (const part of file.survey.parts)
      await advance({ file, rank: rank++, records: file.records(part), entries: [] });
  }
  while (queue.length > 0) {
    const [{ key }] = queue[queue.length - 1].entries;
    const cursors: Cursor[] = [];
    while (queue.at(-1)?.entries[0].key === key) cursors.push(queue.pop() as Cursor);
    yield [key, cursors.map(({ file, entries }) => ({ file, entries }))];
    for (const cursor of cursors) await advance(cursor);
  }
}

function precedes(a: Cursor, b: Cursor): boolean {
  const keyA = a.entries[0].key;
  const keyB = b.entries[0].key;
  return keyA === keyB ? a.rank < b.rank : keyA < keyB;
}
