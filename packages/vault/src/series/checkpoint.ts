// The series of all origins at one moment, in a form that loads without parsing a dict or sorting anything.
// It is one segment of a record log. Integers are little-endian, and each record stands by itself.
//
//   record  | type u8 | origin length u8 | origin | first u32 | count u32 | the rest, by type |
//   origin  `first` is the number of its sources, and `count` that of their tags
//   symbols deflated JSON, [key, value, key, value ...], with 0 for the same key again
//   sources `count` addresses u64, then deflated, for each source as varints:
//           | traits | number of tags | extra | each symbol less the one in that place before, zigzagged |
//   end     | type u8 | the number of origins u32 |
//
// Symbols are numbered in their order, and sources come in theirs. Many sources need one symbol, so the records of
// origins and symbols are written twice.
import { join } from 'node:path';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { ByteReader, ByteWriter } from '@marquise/codec/internal';
import { IdList, inSteps, SeriesTable } from '@marquise/columns/internal';
import { Origin } from '@marquise/types';
import { type Pacer, viewOf } from '@marquise/types/internal';
import { RecordLog, readSegment, segmentPath } from '@marquise/wal';
import { type Context, pacerOf } from '../files/context.js';
import { type Damage, LOST_TAGS } from '../files/damage.js';
import { TEMPORARY } from '../files/folders.js';

const [ORIGIN, SYMBOLS, SOURCES, END] = [0x10, 0x11, 0x12, 0x13];
const ITEMS_PER_RECORD = 2048;
const MAX_SYMBOL_CHARACTERS = 128 * 1024;

/**
 * Writes the sources that the tables have now, durably. They may change meanwhile.
 * @param syncChanges Makes those changes durable elsewhere.
 */
export async function writeCheckpoint(
  path: string,
  tables: ReadonlyMap<Origin, SeriesTable>,
  { disk, clock }: Context,
  syncChanges: () => Promise<void>,
): Promise<void> {
  const scratch = join(path, '..', `checkpoint${TEMPORARY}`);
  const counts = Array.from(tables, ([origin, table]) => [origin, table, table.count] as const);
  const pacer = pacerOf(clock);
  await disk.remove(scratch);
  try {
    const log = RecordLog.open(scratch, { disk, clock, segmentBytes: Number.POSITIVE_INFINITY });
    try {
      for (const [origin, table, count] of counts) {
        const isKept = (id: number): boolean => id < count && table.isLive(id);
        await writeTable((record) => log.append(record), { origin, table, count, isKept }, pacer);
      }
      log.append([Uint8Array.of(END), new Uint8Array(Uint32Array.of(counts.length).buffer)]);
    } finally {
      await log.close();
    }
    await syncChanges();
    disk.rename(segmentPath(scratch, 1), path);
    await disk.syncDirectory(join(path, '..'));
  } finally {
    await disk.remove(scratch).catch(() => {});
  }
}

/** Makes the records of one origin, with those of its first `count` ids that are kept. */
export async function writeTable(
  emit: (record: Uint8Array[]) => void,
  { origin, table, count, isKept }: { origin: Origin; table: SeriesTable; count: number; isKept(id: number): boolean },
  pacer: Pacer,
): Promise<void> {
  const append = (type: number, first: number, itemCount: number, ...rest: Uint8Array[]): void => {
    const numbers = new Uint8Array(Uint32Array.of(first, itemCount).buffer);
    const record = [Uint8Array.of(type, origin.length), Origin.toWire(origin), numbers, ...rest];
    for (let copies = type === SOURCES ? 1 : 2; copies > 0; copies--) emit(record);
  };
  const order = await table.order(count);
  const { symbols, symbolOrder, tags, tagStarts, extras, traits } = table;
  const live = new IdList();
  /** By symbol: 1 if it is used, and later its number in the file. */
  const numbers = new Int32Array(symbols.count);
  let tagCount = 0;
  const kept = new Uint8Array(order.ids.length);
  // By id and not in order, which would jump about in memory.
  await inSteps(kept.length, pacer, (start, end) => {
    for (let id = start; id < end; id++) {
      if (!isKept(id)) continue;
      kept[id] = 1;
      tagCount += tagStarts[id + 1] - tagStarts[id];
      for (let at = tagStarts[id]; at < tagStarts[id + 1]; at++) numbers[tags[at]] = 1;
      if (extras[id] > 0) numbers[extras[id] - 1] = 1;
    }
  });
  await inSteps(kept.length, pacer, (start, end) => {
    for (let rank = start; rank < end; rank++) if (kept[order.ids[rank]]) live.push(order.ids[rank]);
  });
  append(ORIGIN, live.length, tagCount);

  const used = symbolOrder.ids.filter((symbol) => numbers[symbol] === 1);
  for (let first = 0, end = 0; first < used.length; first = end) {
    const texts: (string | 0)[] = [];
    for (let size = 0; end < used.length && end - first < ITEMS_PER_RECORD && size < MAX_SYMBOL_CHARACTERS; end++) {
      const symbol = used[end];
      const hasSameKey = end > first && symbols.keyIds[symbol] === symbols.keyIds[used[end - 1]];
      texts.push(hasSameKey ? 0 : symbols.keyOf(symbol).name, symbols.values[symbol]);
      size += symbols.values[symbol].length;
      numbers[symbol] = end;
    }
    append(SYMBOLS, first, end - first, deflateRawSync(JSON.stringify(texts)));
    if (pacer.isDue) await pacer.pause();
  }

  const out = new ByteWriter();
  const { halves } = table.addresses;
  const { ids } = live;
  const writeSources = (first: number, end: number): void => {
    const addresses = new Int32Array(2 * (end - first));
    // The ids jump about in memory. In short loops that only copy, the waits for it overlap.
    let size = 0;
    for (let i = 0; i < end - first; i++) {
      const id = ids[first + i];
      addresses[2 * i] = halves[2 * id];
      addresses[2 * i + 1] = halves[2 * id + 1];
      size += tagStarts[id + 1] - tagStarts[id];
    }
    const rows = new Uint32Array(3 * (end - first) + size);
    for (let i = first, to = 0; i < end; i++) {
      const id = ids[i];
      rows[to++] = traits[id];
      rows[to++] = tagStarts[id + 1] - tagStarts[id];
      rows[to++] = extras[id];
      for (let at = tagStarts[id]; at < tagStarts[id + 1]; at++) rows[to++] = tags[at];
    }
    const before: number[] = [];
    for (let at = 0; at < rows.length; ) {
      const [tagsOfRow, extra] = [rows[at + 1], rows[at + 2]];
      out.uvarint(rows[at]);
      out.uvarint(tagsOfRow);
      out.uvarint(extra && 1 + numbers[extra - 1]);
      at += 3;
      for (let place = 0; place < tagsOfRow; place++, at++) {
        out.svarint(numbers[rows[at]] - (before[place] ?? 0));
        before[place] = numbers[rows[at]];
      }
    }
    append(SOURCES, first, end - first, new Uint8Array(addresses.buffer), deflateRawSync(out.take()));
  };
  await inSteps(live.length, pacer, writeSources, ITEMS_PER_RECORD);
}

/** One origin while it is being loaded. */
class Loading {
  readonly table: SeriesTable;
  /** By a symbol's number in the file: its id in the table. Those of lost records are missing. */
  readonly #symbols: number[] = [];

  constructor(
    /** Undefined if that record is lost. */
    readonly sourceCount: number | undefined,
    tagCount: number,
  ) {
    // With room to grow, so that the first new series does not copy it all.
    this.table = new SeriesTable({
      sources: Math.ceil(1.05 * (sourceCount ?? 0)) + 4,
      tags: Math.ceil(1.05 * tagCount) + 16,
    });
  }

  addSymbols(first: number, deflated: Uint8Array): void {
    if (this.#symbols[first] !== undefined) return;
    const texts: (string | 0)[] = JSON.parse(inflateRawSync(deflated).toString());
    for (let at = 0, key = ''; at < texts.length; at += 2) {
      if (texts[at] !== 0) key = texts[at] as string;
      this.#symbols[first + at / 2] = this.table.symbols.intern(key, texts[at + 1] as string);
    }
  }

  addSources(count: number, bytes: Uint8Array, input: ByteReader): void {
    const { table } = this;
    const addresses = viewOf(bytes);
    const before: number[] = [];
    input.open(inflateRawSync(bytes.subarray(8 * count)), 'the series index');
    for (let i = 0; i < count; i++) {
      const traits = input.uvarint();
      const tagCount = input.uvarint();
      const extraNumber = input.uvarint();
      const extra = extraNumber && 1 + (this.#symbols[extraNumber - 1] ?? -2);
      const start = table.reserveTags(tagCount);
      let isWhole = extra >= 0;
      for (let place = 0; place < tagCount; place++) {
        before[place] = ((before[place] ?? 0) + input.svarint()) | 0;
        const symbol = this.#symbols[before[place]];
        if (symbol === undefined) isWhole = false;
        else table.tags[start + place] = symbol;
      }
      if (isWhole)
        table.append(addresses.getInt32(8 * i, true), addresses.getInt32(8 * i + 4, true), traits, tagCount, extra);
    }
  }
}

/** Builds tables from the records of a checkpoint, of which some may be missing. */
export class TableLoader {
  readonly #loadings = new Map<Origin, Loading>();
  readonly #input = new ByteReader();

  add(record: Uint8Array): void {
    const [type, at] = [record[0], 2 + record[1]];
    const origin = Origin.fromWire(record.subarray(2, at));
    const [first, count] = [at, at + 4].map((offset) => viewOf(record).getUint32(offset, true));
    const loading =
      this.#loadings.get(origin) ?? (type === ORIGIN ? new Loading(first, count) : new Loading(undefined, 0));
    this.#loadings.set(origin, loading);
    if (type === SYMBOLS) loading.addSymbols(first, record.subarray(at + 8));
    if (type === SOURCES) loading.addSources(count, record.subarray(at + 8), this.#input);
  }

  /** `isWhole` says whether each table has all the sources that it should. */
  finish(): { tables: Map<Origin, SeriesTable>; isWhole: boolean } {
    const loadings = [...this.#loadings];
    for (const [, { table }] of loadings) table.markSorted();
    return {
      tables: new Map(loadings.map(([origin, { table }]) => [origin, table])),
      isWhole: loadings.every(([, { table, sourceCount }]) => table.count === sourceCount),
    };
  }
}

export async function readCheckpoint(
  path: string,
  { disk, clock }: Context,
): Promise<{ tables: Map<Origin, SeriesTable>; damage: Damage[] }> {
  const loader = new TableLoader();
  const gaps: { offset: number; skippedBytes: number }[] = [];
  const pacer = pacerOf(clock);
  let originCount: number | undefined;
  let readBytes = 0;
  for (const { payload, end } of readSegment(disk, path, { onDamage: (gap) => gaps.push(gap) })) {
    readBytes = end;
    if (payload[0] === END) originCount = viewOf(payload).getUint32(1, true);
    else loader.add(payload);
    if (pacer.isDue) await pacer.pause();
  }
  const { tables, isWhole } = loader.finish();

  if (originCount === undefined && gaps.length === 0) gaps.push({ offset: readBytes, skippedBytes: 0 });
  const isLossless = isWhole && originCount === tables.size;
  const damage = gaps.map(({ offset, skippedBytes }): Damage => {
    const problem = skippedBytes > 0 ? `${skippedBytes} bytes are unreadable` : 'it is cut short';
    if (isLossless) return { path, offset, problem: `${problem}, which costs nothing`, lost: 'nothing' };
    return { path, offset, problem: `${problem}. ${LOST_TAGS}`, lost: 'tags' };
  });
  return { tables, damage };
}
