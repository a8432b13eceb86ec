import type { Keep } from '@marquise/columns';
import { codeOf } from '@marquise/types/internal';
import { unpackShardTar } from '../format/shard-tar.js';
import { readArchive } from './find-backups.js';
import type { Job } from './job.js';
import { replay } from './replay.js';
import { SalvagedFile } from './salvaged-file.js';
import { type InputFile, type Shard, sizeOfShard, tsmFilesAmong } from './shard.js';

/** Opens shards as TSM files, from the lowest precedence to the highest, and starts a stage of progress over them. */
export async function openShards(job: Job, shards: readonly Shard[], keep: Keep): Promise<SalvagedFile[]> {
  const files: SalvagedFile[] = [];
  try {
    for (const shard of shards) {
      for (const input of await inputFilesOf(job, shard)) {
        const file = await SalvagedFile.open(job, input);
        if (file) files.push(file);
      }
      await replay(job, shard.segments, keep, files);
    }
  } catch (error) {
    await closeShards(job, files);
    throw error;
  }
  job.beginStage(
    shards.reduce((sum, shard) => sum + sizeOfShard(job.disk, shard), 0),
    files.reduce((sum, file) => sum + file.bytes.sizeBytes, 0),
  );
  return files;
}

export async function closeShards(job: Job, files: readonly SalvagedFile[]): Promise<void> {
  for (const file of files) file.close();
  await job.clearScratch();
}

/** The shard's TSM files, after unpacking its archives into scratch space. */
export async function inputFilesOf(job: Job, shard: Shard): Promise<InputFile[]> {
  if (shard.archives.length === 0) return shard.files;
  const directory = job.makeScratch();
  for (const path of shard.archives) {
    let isInputAtFault = false;
    async function* tar(): AsyncGenerator<Uint8Array> {
      try {
        for await (const chunk of readArchive(job.disk, path)) {
          job.advance(0);
          yield chunk;
        }
      } catch (error) {
        isInputAtFault = true;
        throw error;
      }
    }
    await unpackShardTar(job.disk, tar(), directory, { label: path, sync: false }).catch((error) => {
      // A full scratch disk is no fault of the input, and going on would give a result with a hole.
      if (!isInputAtFault && codeOf(error) !== 'DAMAGED_FILE') throw error;
      job.reportError(
        error,
        path,
        codeOf(error) === 'ENOENT' ? 'its shard is left out' : 'any files after that are lost',
      );
    });
  }
  return tsmFilesAmong(job.disk.list(directory), directory, shard.path);
}
