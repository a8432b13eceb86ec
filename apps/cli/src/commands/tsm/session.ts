// What the tsm commands share: their input, how they tell of problems and progress, and their scratch space.
import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { JobOptions, Problem } from '@marquise/tsm';
import { Command, Option } from 'commander';
import { UsageError } from '../../errors.js';
import { printable, say } from '../../output.js';
import { Progress } from '../../progress.js';
import { showSignedTime } from './times.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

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

/** A vault's log of series would pass for a damaged shard. */
function notAVault(path: string): string {
  if (!existsSync(join(path, 'vault.json')) || !existsSync(join(path, 'series'))) return path;
  throw new UsageError(
    `${path} is a Marquise vault. Check it with "marquise verify --data", export it with "marquise read --url file:FOLDER", ` +
      `or give one shard from ${join(path, 'shards')}.`,
  );
}

export function keepOption(): Option {
  const help = "which of two points at one time counts (default: last, or the rule of the shard's vault)";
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

/** Any problem makes the exit status 1. Scratch space is removed however the process ends, short of `kill -9`. */
export async function inSession<T>(settings: SessionSettings, work: (session: Session) => Promise<T>): Promise<T> {
  const { label, quiet, database, policy, wal, problemsTo = 'stderr', scratchParent = tmpdir() } = settings;
  const progress = new Progress(label, { quiet });
  const scratchDirectory = join(scratchParent, `marquise-${randomUUID()}.tmp`);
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

  const tidy = (): void => {
    progress.clear();
    process.off('exit', tidy);
    for (const signal of SIGNALS) process.off(signal, stop);
    try {
      rmSync(scratchDirectory, { recursive: true, force: true });
    } catch {
      // What made this fail has made the work fail too, with a better message.
    }
  };
  const stop = (signal: NodeJS.Signals): void => {
    tidy();
    process.kill(process.pid, signal);
  };
  process.on('exit', tidy);
  for (const signal of SIGNALS) process.on(signal, stop);
  try {
    return await work(session);
  } finally {
    tidy();
  }
}

export function showProblem({ path, offset, key, range, message }: Problem): string {
  const times = range && [...new Set([range.from, range.to])].map(showSignedTime).join(' to ');
  const subject = [key, times].filter(Boolean).join(', ');
  const text = `${path}${offset === undefined ? '' : `, byte ${offset}`}${subject && ` (${subject})`}: ${message}`;
  return showKeys(text);
}

/** People know a series and its field as line protocol has them, with a space between. */
export function showKeys(text: string): string {
  return text
    .replaceAll('#!~#', ' ')
    .replace(/[\udc80-\udcff]/gu, (stray) => `\\x${stray.charCodeAt(0).toString(16).slice(2)}`);
}
