// Walks a folder for shards. A server keeps each in two places:
//
//   ROOT/data/<database>/<policy>/<id>/   TSM files      (ROOT is `engine` in 2.x)
//   ROOT/wal/<database>/<policy>/<id>/    WAL segments
import { join, relative, resolve, sep } from 'node:path';
import { TEMPORARY_SUFFIX } from '../format/file-name.js';
import { findBackupShards } from './find-backups.js';
import { Job } from './job.js';
import { realPath, type Shard, type ShardName, tsmFilesAmong } from './shard.js';

export const LOST_AND_FOUND = 'lost+found';
const MAX_DEPTH = 8;
const SERVER_FOLDERS = ['data', 'wal', 'engine'];
const SEGMENT_NAME = /^_(\d+)\.wal$/;

export class Search {
  readonly #shards: Shard[] = [];
  readonly #byName = new Map<string, Shard>();
  readonly #seen = new Set<string>();

  constructor(
    private readonly job: Job,
    private readonly start: string,
  ) {}

  async run(): Promise<Shard[]> {
    await this.#visit(this.start, 0);
    // A start inside data/ has its logs under the same names in wal/.
    const parts = resolve(this.start).split(sep);
    for (let up = 1; up <= 4; up++) {
      if (parts.at(-up) !== 'data') continue;
      const logs = join(this.start, ...Array(up).fill('..'), 'wal', ...parts.slice(parts.length - up + 1));
      if (this.job.disk.stat(logs)?.isDirectory) await this.#visit(logs, 0, { logs, levels: 4 - up });
    }
    return this.#shards;
  }

  async #visit(directory: string, depth: number, mirror?: { logs: string; levels: number }): Promise<void> {
    const { job } = this;
    const real = realPath(job.disk, directory);
    if (this.#seen.has(real)) return;
    this.#seen.add(real);
    let names: string[];
    let folders: string[];
    try {
      names = job.disk.list(directory);
      folders = names.filter((name) => !isSkipped(name) && job.disk.stat(join(directory, name))?.isDirectory);
    } catch (error) {
      if (depth === 0 && !mirror) throw error;
      job.reportError(error, directory, 'what it holds is left out');
      return;
    }
    const place = relative(mirror?.logs ?? this.start, directory);
    if (!mirror || depth === mirror.levels) this.#addFolder(directory, names, place, depth);
    if (!mirror) this.#shards.push(...(await findBackupShards(job, directory, names, place)));
    if (depth === (mirror?.levels ?? MAX_DEPTH)) return;
    const trees = depth === 0 && !mirror ? folders.filter((name) => SERVER_FOLDERS.includes(name)) : [];
    for (const name of trees) await this.#visit(join(directory, name), 1);
    const isServerRoot = trees.some((name) => name !== 'wal') && this.#byName.size > 0;
    for (const folder of folders.filter((name) => !trees.includes(name)).map((name) => join(directory, name))) {
      await (isServerRoot ? this.#mention(folder) : this.#visit(folder, depth + 1, mirror));
    }
  }

  /** People keep backups and copies beside a server's folders. Reading those too would give points twice. */
  async #mention(folder: string): Promise<void> {
    const found = await new Search(new Job({ disk: this.job.disk }), folder).run().catch(() => []);
    if (found.length > 0)
      this.job.notice(`${folder} is skipped, since it is not the server's own. Name it to read it.`);
  }

  #addFolder(directory: string, names: string[], place: string, depth: number): void {
    const files = tsmFilesAmong(names, directory);
    const segments = names
      .filter((name) => SEGMENT_NAME.test(name))
      .sort((a, b) => Number.parseInt(a.slice(1), 10) - Number.parseInt(b.slice(1), 10))
      .map((name) => join(directory, name));
    if (files.length === 0 && segments.length === 0) return;

    const name = this.#nameOf(directory, depth);
    const twin = name && this.#byName.get(JSON.stringify(name));
    if (twin) {
      twin.files.push(...files);
      twin.segments.push(...segments);
      return;
    }
    // In a copy the log becomes TSM files, which belong under data/.
    const parts = place.split(sep);
    if (name && parts.at(-4) === 'wal') parts[parts.length - 4] = 'data';
    const shard = { path: directory, name, place: parts.join(sep), files, segments, archives: [] };
    this.#shards.push(shard);
    if (name) this.#byName.set(JSON.stringify(name), shard);
  }

  #nameOf(directory: string, depth: number): ShardName | undefined {
    const [tree, database, policy, id] = resolve(directory).split(sep).slice(-4);
    if (!/^\d{1,15}$/.test(id ?? '')) return undefined;
    const isServer = tree === 'data' || tree === 'wal';
    const treePath = join(directory, '..', '..', '..');
    if (!isServer && depth < 3 && !this.job.disk.stat(join(directory, '..', '..', '_series'))) return undefined;
    return { source: isServer ? join(treePath, '..') : treePath, database, policy, id: Number(id) };
  }
}

/** `_series` holds no points, and unfinished work holds none that are not also elsewhere. */
function isSkipped(name: string): boolean {
  return name === '_series' || name === LOST_AND_FOUND || name.endsWith(TEMPORARY_SUFFIX);
}
