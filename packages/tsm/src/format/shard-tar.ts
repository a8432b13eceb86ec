// A shard's backup is a tar of its TSM and tombstone files, named `<database>/<policy>/<shard id>/<file>`.
import { basename, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { MarquiseError } from '@marquise/types';
import { codeOf, messageOf } from '@marquise/types/internal';
import type { Disk } from '@marquise/wal';
import type { Extract, Header } from 'tar-stream';
import { DamagedFileError } from '../errors.js';
import { type Chunks, chunksOf } from './streams.js';

const RECORD_BYTES = 512;
const END_MARKER_BYTES = 2 * RECORD_BYTES;
/** Only these names are ever written to the disk, so that no entry can choose its own place. */
const DATA_FILE_NAME = /^\d{1,15}-\d{1,15}\.(tsm|tombstone)$/;

export interface TarFile {
  /** The folder that the archive names, such as `shop/autogen/12`. It is only a label. */
  readonly folder: string;
  readonly name: string;
}

export interface UnpackOptions {
  /** What errors call the archive. */
  readonly label?: string;
  /** Takes only the files in this folder of the archive, or below it. */
  readonly folder?: string;
  /** False skips the syncs, for files that are thrown away afterwards. */
  readonly sync?: boolean;
}

/** A tar of the files, in the order of their names, under `folder`. They must not change meanwhile. */
export async function* packShardTar(disk: Disk, folder: string, paths: readonly string[]): AsyncGenerator<Uint8Array> {
  const tar = (await import('tar-stream')).pack();
  const fill = async (): Promise<void> => {
    for (const path of paths.toSorted((a, b) => (basename(a) < basename(b) ? -1 : 1))) {
      const file = disk.open(path, 'read');
      try {
        const name = folder === '' ? basename(path) : `${folder}/${basename(path)}`;
        const size = file.size();
        const entry = tar.entry({ name, size, mtime: new Date(disk.stat(path)?.modifiedMs ?? 0) });
        entry.on('error', (error) => tar.destroy(error));
        for await (const chunk of chunksOf(file, size)) if (!(await write(entry, chunk))) return;
        entry.end(undefined);
      } finally {
        file.close();
      }
    }
    tar.finalize();
  };
  const filling = fill().catch((error) => tar.destroy(error));
  try {
    yield* tar as AsyncIterable<Uint8Array>;
  } finally {
    tar.destroy();
    await filling;
  }
}

/**
 * Writes the TSM and tombstone files of one shard's tar into a directory, replacing any of the same name, and returns
 * them in the archive's order. After a failure, what could be read stays there, the last file perhaps cut short.
 */
export async function unpackShardTar(
  disk: Disk,
  source: Chunks,
  directory: string,
  { label = 'The archive', folder, sync = true }: UnpackOptions = {},
): Promise<TarFile[]> {
  const files: TarFile[] = [];
  for await (const { file, content } of readShardTar(source, label)) {
    if (folder && !`${file.folder}/`.startsWith(folder.replace(/\/*$/, '/'))) continue;
    if (files.length > 0 && files[0].folder !== file.folder) {
      const problem = `${label} holds more than one shard: ${files[0].folder} and ${file.folder}.`;
      throw new MarquiseError('SEVERAL_SHARDS', `${problem} Choose one folder, or unpack it with tar.`);
    }
    files.push(file);
    disk.removeSync(join(directory, file.name));
    const output = disk.open(join(directory, file.name), 'create');
    try {
      let position = 0;
      for await (const chunk of content) {
        // tar-stream drops what it holds when its input fails, so each chunk is taken without a wait.
        output.writeSync(chunk, position);
        position += chunk.length;
      }
      if (sync) await output.sync();
    } finally {
      output.close();
    }
  }
  if (sync) await disk.syncDirectory(directory);
  return files;
}

/** The data files of a tar. Each one's content must be read, if at all, before the next is asked for. */
export async function* readShardTar(
  source: Chunks,
  label: string,
): AsyncGenerator<{ file: TarFile; content: AsyncIterable<Uint8Array> }> {
  const tar = (await import('tar-stream')).extract();
  const entries = tar[Symbol.asyncIterator]();
  const input: Feed = { sizeBytes: 0 };
  const feeding = feed(tar, source, input);
  let end = 0;
  const explain = (error: unknown): unknown => {
    const cause = input.failure ?? error;
    // A failing disk or network says nothing about the archive.
    if (input.failure && !codeOf(cause)?.startsWith('Z_')) return cause;
    return new DamagedFileError(label, input.sizeBytes, `the archive breaks off (${messageOf(cause)})`, { cause });
  };
  async function* contentOf(entry: AsyncIterable<unknown>): AsyncGenerator<Uint8Array> {
    try {
      yield* entry as AsyncIterable<Uint8Array>;
    } catch (error) {
      throw explain(error);
    }
  }
  try {
    for (;;) {
      const { done, value: entry } = await entries.next().catch((error) => Promise.reject(explain(error)));
      if (done) break;
      const { name: path, type, size, byteOffset } = entry.header as Header & { byteOffset: number };
      end = byteOffset + Math.ceil(size / RECORD_BYTES) * RECORD_BYTES;
      const parts = path.split(/[/\\]/).filter((part) => part !== '' && part !== '.');
      const name = parts.pop() ?? '';
      if (type === 'file' && DATA_FILE_NAME.test(name)) {
        yield { file: { folder: parts.join('/'), name }, content: contentOf(entry) };
      }
      entry.resume();
    }
    // tar-stream takes an archive that stops between two entries for a whole one.
    if (input.failure || input.sizeBytes < end + END_MARKER_BYTES) throw explain('it has no end marker');
  } finally {
    tar.destroy();
    await feeding;
  }
}

interface Feed {
  sizeBytes: number;
  failure?: unknown;
}

async function feed(tar: Extract, source: Chunks, state: Feed): Promise<void> {
  try {
    for await (const chunk of source) {
      state.sizeBytes += chunk.length;
      if (!(await write(tar, chunk))) return;
    }
  } catch (error) {
    state.failure = error;
  }
  // The reader gets the last bytes first, in case they end inside a file.
  await setImmediate();
  tar.end(undefined);
}

interface Sink {
  readonly destroyed: boolean;
  write(chunk: Uint8Array): boolean;
  on(event: 'drain' | 'close', listener: () => void): unknown;
  off(event: 'drain' | 'close', listener: () => void): unknown;
}

/** Writes with back-pressure. False once the sink is gone. */
async function write(sink: Sink, chunk: Uint8Array): Promise<boolean> {
  if (!sink.destroyed && !sink.write(chunk)) {
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        sink.off('drain', wake);
        sink.off('close', wake);
        resolve();
      };
      sink.on('drain', wake);
      sink.on('close', wake);
    });
  }
  return !sink.destroyed;
}
