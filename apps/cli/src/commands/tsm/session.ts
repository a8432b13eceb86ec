// What the tsm commands share: their input, how they tell of problems and progress, and their scratch space.
import { existsSync, readFileSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import type { JobOptions } from '@marquise/tsm';
import { Command, Option } from 'commander';
import { UsageError } from '../../errors.js';
import { printable, say } from '../../output.js';
import { Progress } from '../../progress.js';
import { scratchPath, withScratch } from '../../scratch.js';

export interface InputFlags {
  readonly database?: string;
  readonly policy?: string;
  readonly wal?: string;
}

export interface Session {
  readonly tsm: typeof import('@marquise/tsm');
  /** For the library call. */
  readonly options: JobOptions;
  readonly progress: Progress;
  problemCount: number;
}

export interface SessionSettings extends InputFlags {
  /** What the progress line says is going on. */
  readonly label: string;
  readonly quiet?: boolean;
  /** Problems are what verify is asked for. To the other commands they are messages. */
  readonly problemsTo?: 'stdout' | 'stderr';
  readonly scratchParent?: string;
}

export function inputCommand(name: string): Command {
  return new Command(name)
    .argument('<path>', 'a TSM file, WAL segment, shard, InfluxDB 1.x or 2.x folder, or backup', notAVault)
    .option('--database <name>', 'only this database (in 2.x, the id of a bucket)')
    .option('--policy <name>', 'only this retention policy')
    .option('--wal <folder>', "the server's wal-dir, if that is not wal/ beside data/");
}

/** A vault's own files would pass for a damaged shard. Only those that release 0.1 kept in shards/ are the engine's. */
function notAVault(path: string): string {
  const isVault = (folder: string): boolean => ['vault.json', 'series'].every((name) => existsSync(join(folder, name)));
  const vault = ['.', '..', '../..', '../../..'].map((up) => resolve(path, up)).find(isVault);
  if (vault === undefined || !/^(|points|series|expired)$/.test(relative(vault, resolve(path)).split(sep)[0]))
    return path;
  const oldShards = join(vault, 'shards');
  throw new UsageError(
    `${path} is ${vault === resolve(path) ? '' : 'a part of '}a Marquise vault. Check it with "marquise verify --data", ` +
      'export it with "marquise read --url file:FOLDER", ' +
      (existsSync(oldShards) ? `or give one shard from ${oldShards}.` : 'or repair it with "marquise compact --data".'),
  );
}

export function keepOption(): Option {
  const help = "which of two points with the same series and time to keep (default: last, or the vault's setting)";
  return new Option('--keep <rule>', help).choices(['last', 'first']);
}

/** A vault's rule is in its manifest, up to three folders above its files. */
export function keepOf(path: string): 'first' | 'last' {
  for (const up of ['.', '..', '../..', '../../..']) {
    try {
      return JSON.parse(readFileSync(join(path, up, 'vault.json'), 'utf8')).keep === 'first' ? 'first' : 'last';
    } catch {
      // No vault starts here.
    }
  }
  return 'last';
}

/** Any problem makes the exit status 1. */
export async function inSession<T>(settings: SessionSettings, work: (session: Session) => Promise<T>): Promise<T> {
  const { label, quiet, database, policy, wal, problemsTo = 'stderr', scratchParent } = settings;
  const { showProblem } = await import('@marquise/tsm/internal');
  const progress = new Progress(label, { quiet });
  const scratchDirectory = scratchPath(scratchParent);
  const options: JobOptions = {
    database,
    policy,
    walDirectory: wal,
    scratchDirectory,
    onProgress: (doneBytes, totalBytes) => progress.update(doneBytes, totalBytes),
    onNotice(message) {
      progress.clear();
      say(`note: ${printable(message)}`);
    },
    onProblem(problem) {
      session.problemCount++;
      process.exitCode = 1;
      progress.clear();
      process[problemsTo].write(`${printable(showProblem(problem))}\n`);
    },
  };
  const session: Session = { tsm: await import('@marquise/tsm'), options, progress, problemCount: 0 };
  return withScratch(
    scratchDirectory,
    () => progress.clear(),
    () => work(session),
  );
}
