import { statfsSync } from 'node:fs';
import { hostname } from 'node:os';
import { parse } from 'node:path';
import { readTagWords } from '@marquise/client/internal';
import { DEFAULT_PORT, makeTags, originFor, readDuration, type Tags } from '@marquise/types';
import { describeValue, MAX_PORT } from '@marquise/types/internal';
import { Command, Option } from 'commander';
import type { Collection } from './collector.js';
import { UsageError } from './errors.js';

const MIN_INTERVAL_MS = 100;
const MAX_INTERVAL_MS = 86_400_000;

interface Flags {
  readonly url?: string;
  readonly origin?: string;
  readonly data: string;
  readonly port: string;
  readonly web: boolean;
  readonly interval: string;
  readonly disk: string;
  readonly seconds?: string;
}

export interface Arguments extends Pick<Flags, 'url' | 'origin' | 'data' | 'web'> {
  readonly port: number;
  readonly collection: Collection;
}

/** @param name How the user starts this program. */
export function readArguments(name: string): Arguments {
  const demoOption = (flags: string, description: string, fallback: string | number): Option =>
    new Option(flags, description).default(String(fallback), String(fallback)).conflicts('url');
  const command = new Command(name)
    .description(
      "Sample this machine's CPU, memory, load, disk and network into a vault of its own, and show what is read back. " +
        'With --url, be an agent that only tells.',
    )
    .argument('[key=value...]', 'extra tags for every series; host= replaces the name of this machine')
    .addOption(demoOption('--data <folder>', "the demo vault's folder", 'demo-data'))
    .addOption(demoOption('--port <port>', "the demo server's write port; its page is on port+30", DEFAULT_PORT))
    .option('--no-web', 'leave out the demo web shop and its visitors')
    .option('--url <url>', 'where to tell: tcp://HOST:PORT, http(s)://HOST:PORT, a write URL, or file:FOLDER')
    .option('--origin <name>', 'the origin (default: MARQUISE_ORIGIN, or DEFAULT)')
    .option('--interval <duration>', 'the time between samples, from 100ms to 1d', '1s')
    .option('--disk <path>', 'a path on the disk to watch', parse(process.cwd()).root)
    .option('--seconds <count>', 'end after this long (default: at Ctrl-C)')
    .addHelpText(
      'after',
      `
Examples:
  ${name} --seconds 5
  ${name} --url tcp://127.0.0.1:5560 --interval 10s role=web rack=b4`,
    )
    .exitOverride((error) => process.exit(error.exitCode === 0 ? 0 : 2))
    .parse();

  const { url, origin, data, web, port, interval, disk, seconds } = command.opts<Flags>();
  const { blaming } = UsageError;
  // An empty name, as from a variable that is not set, would mean the current folder.
  if (data === '') throw new UsageError('--data: it is empty. Give a folder, as in ./demo-data.');
  blaming('--disk', () => statfsSync(disk));
  if (origin !== undefined) blaming('--origin', () => originFor(origin));
  return {
    url,
    origin,
    data,
    web,
    port: blaming('--port', () => readPort(port)),
    collection: {
      disk,
      tags: blaming('Extra tags', () => readTags(command.args)),
      intervalMs: blaming('--interval', () => readIntervalMs(interval)),
      durationMs: seconds === undefined ? undefined : blaming('--seconds', () => 1000 * readPositive(seconds)),
    },
  };
}

function readPositive(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new RangeError(`give a number above 0, not ${describeValue(text)}.`);
}

function readPort(text: string): number {
  const port = Number(text);
  if (Number.isInteger(port) && port >= 1 && port <= MAX_PORT) return port;
  throw new RangeError(`give a whole number from 1 to ${MAX_PORT}, not ${describeValue(text)}.`);
}

/** A bare number is seconds, as it is for `--seconds`. */
function readIntervalMs(text: string): number {
  const ms = Number(readDuration(/^[\d.]+$/.test(text) ? `${text}s` : text)) / 1e6;
  if (Number.isInteger(ms) && ms >= MIN_INTERVAL_MS && ms <= MAX_INTERVAL_MS) return ms;
  throw new RangeError(`give whole milliseconds from 100ms to 1d, not ${describeValue(text)}.`);
}

function readTags(words: string[]): Tags {
  const given = readTagWords(words);
  const reserved = ['metric', 'unit'].find((key) => Object.hasOwn(given, key));
  if (reserved) throw new RangeError(`the collector sets "${reserved}". Choose another key.`);
  return makeTags({ host: hostname(), ...given });
}
