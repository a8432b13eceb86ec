// An archive is unpacked aside and checked first, so that a bad one changes nothing.
import { basename, join } from 'node:path';
import { MarquiseError } from '@marquise/types';
import { ignore, Pacer } from '@marquise/types/internal';
import { writeFileAtomically } from '@marquise/wal';
import { tombstonePathOf } from '../../format/file-name.js';
import { toTextKey } from '../../format/keys.js';
import { unpackShardTar } from '../../format/shard-tar.js';
import type { Chunks } from '../../format/streams.js';
import { encodeTombstones, readTombstones } from '../../format/tombstones.js';
import { mergeFiles } from '../compaction/merge-files.js';
import type { DataFile } from '../files/data-file.js';
import { FileStore } from '../files/file-store.js';
import { writeGeneration } from '../files/output.js';
import type { Writer } from '../writer.js';
import type { ArchiveOptions } from './outbound.js';
import { makeScratch } from './scratch.js';

/** Merges the archive's files, less their deletes, into one new generation. */
export function importArchive(writer: Writer, archive: Chunks, options: ArchiveOptions): Promise<void> {
  const { store } = writer.data;
  const { keep, maxFileBytes } = writer.settings;
  return withArchive(writer, archive, options, async ({ files }, pacer) => {
    const firstId = { generation: store.nextGeneration(), sequence: 1 };
    await writeGeneration(store, { firstId, maxFileBytes }, (output) =>
      mergeFiles(files, output, { keep, isFast: true, pacer }),
    );
    writer.compactor.requestFull();
  });
}

/** Moves the archive's files in, and adds its deletes to those of files that are here already. */
export function restoreArchive(writer: Writer, archive: Chunks, options: ArchiveOptions): Promise<void> {
  const { store } = writer.data;
  const { disk, directory } = store;
  return withArchive(writer, archive, options, async (unpacked) => {
    const nameOf = (file: DataFile): string => basename(file.reader.path);
    const present = new Map(store.files.map((file) => [nameOf(file), file]));
    for (const file of unpacked.files) {
      await checkBlocks(file, present.get(nameOf(file)));
    }
    const added = unpacked.files.map(nameOf).filter((name) => !present.has(name));
    const tombstones = new Map<string, Uint8Array>();
    for (const name of [...present.keys(), ...added]) {
      const deletes = await readTombstones(disk, tombstonePathOf(join(unpacked.directory, name)));
      if (deletes.keyCount === 0) continue;
      for (const [key, ranges] of present.get(name)?.tombstones ?? [])
        for (const range of ranges) deletes.add(key, range);
      tombstones.set(tombstonePathOf(join(directory, name)), await encodeTombstones(deletes));
    }
    unpacked.close();
    await store.adopt(async () => {
      for (const [path, bytes] of tombstones) await writeFileAtomically(disk, path, bytes);
      for (const name of added) disk.rename(join(unpacked.directory, name), join(directory, name));
    });
  });
}

/** Runs `adopt` with the engine to itself, and all earlier writes in files. */
async function withArchive(
  writer: Writer,
  archive: Chunks,
  { folder }: ArchiveOptions,
  adopt: (unpacked: FileStore, pacer: Pacer) => Promise<void>,
): Promise<void> {
  const { directory, disk, clock, keep } = writer.settings;
  const unpacked = new FileStore(disk, makeScratch(disk, directory), keep);
  const takeIn = async (): Promise<void> => {
    const pacer = new Pacer(clock);
    await writer.snapshotter.freezeAll();
    await writer.snapshotter.flush();
    await writer.data.store.reconcileIfInDoubt();
    await checkTypes(writer, unpacked.files, pacer);
    try {
      await adopt(unpacked, pacer);
    } finally {
      writer.data.live.table.types.fill(undefined);
      await writer.catalog.refresh(pacer);
    }
  };
  try {
    await unpackShardTar(disk, archive, unpacked.directory, { folder });
    await unpacked.load();
    await writer.compactor.exclusively(() => writer.betweenWrites(takeIn));
  } finally {
    unpacked.close();
    await disk.remove(unpacked.directory).catch(ignore);
  }
}

async function checkTypes({ data }: Writer, files: readonly DataFile[], pacer: Pacer): Promise<void> {
  for (const file of files) {
    const { index } = file.reader;
    for (let position = 0; position < index.keyCount; position++) {
      const key = index.keyAt(position);
      const type = index.typeAt(position);
      const expected = data.typeOf(key) ?? type;
      if (expected !== type && !file.isDeletedAt(position, key)) {
        const problem = `${toTextKey(key)} holds ${expected} values here, and ${type} values in the archive`;
        throw new MarquiseError('TYPE_CONFLICT', `${problem}. Nothing was taken from it. Delete that key first.`);
      }
      if (pacer.isDue) await pacer.pause();
    }
  }
}

/** Reads every block, so that its checksum is checked. A file whose name is taken must be that same file. */
async function checkBlocks({ reader }: DataFile, namesake: DataFile | undefined): Promise<void> {
  const ours = namesake?.reader;
  const [blocks, ourBlocks] = [reader.sequential(), ours?.sequential()];
  let isSame = !ours || (ours.sizeBytes === reader.sizeBytes && ours.index.keyCount === reader.index.keyCount);
  for (let position = 0; isSame && position < reader.index.keyCount; position++) {
    const ourEntries = ours?.index.blocksAt(position);
    for (const [i, entry] of reader.index.blocksAt(position).entries()) {
      const block = await blocks.readBlock(entry);
      if (!ourEntries || !ourBlocks) continue;
      isSame &&= ourEntries[i]?.key === entry.key && block.equals(await ourBlocks.readBlock(ourEntries[i]));
    }
  }
  if (!isSame) {
    const problem = `${ours?.path} differs from the file of that name in the archive`;
    throw new MarquiseError('FILE_CONFLICT', `${problem}. Restore into an empty folder, or use import.`);
  }
}
