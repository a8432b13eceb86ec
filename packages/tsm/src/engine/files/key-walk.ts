import type { BinaryKey } from '../../format/keys.js';
import type { DataFile } from './data-file.js';

export interface KeyPlace {
  /** Which of the files. */
  readonly fileIndex: number;
  /** Where in that file's index. */
  readonly position: number;
}

/** Each key of the files once, in order, with its places from the oldest file to the newest. */
export function* walkKeys(files: readonly DataFile[]): Generator<[key: BinaryKey, places: KeyPlace[]]> {
  const positions = files.map(() => 0);
  const keyOf = (fileIndex: number): BinaryKey | undefined => {
    const { index } = files[fileIndex].reader;
    return positions[fileIndex] < index.keyCount ? index.keyAt(positions[fileIndex]) : undefined;
  };
  const heads = files.map((_, fileIndex) => keyOf(fileIndex));
  for (;;) {
    let least: BinaryKey | undefined;
    for (const head of heads) if (head !== undefined && (least === undefined || head < least)) least = head;
    if (least === undefined) return;
    const places: KeyPlace[] = [];
    for (let fileIndex = 0; fileIndex < files.length; fileIndex++) {
      if (heads[fileIndex] !== least) continue;
      places.push({ fileIndex, position: positions[fileIndex]++ });
      heads[fileIndex] = keyOf(fileIndex);
    }
    yield [least, places];
  }
}
