// A load of real values: those of a node exporter on this machine, scraped as fast as it answers.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildSeriesKey, type TagPair } from '@marquise/codec';
import { findProgram, freePort } from '@marquise/testkit';
import { FROM_MS, type LineLoad, STEP_MS, showCount } from './loads.js';

/** The values of each series, by its name and labels as the exporter spells them. */
export type Recording = Record<string, number[]>;

const PROGRAM = 'prometheus-node-exporter';
const START_ATTEMPTS = 200;

/** The series that had a finite value in every scrape. `BENCH_RECORDING` names a file that keeps them for later runs. */
export async function recordNodeExporter(scrapes: number): Promise<Recording> {
  const path = process.env.BENCH_RECORDING;
  if (path && existsSync(path)) return JSON.parse(readFileSync(path, 'utf8'));
  const recording: Recording = {};
  for await (const text of scrapesOf(scrapes)) {
    for (const [, series, value] of text.matchAll(/^(\w.*) (-?\d\S*)$/gm)) {
      recording[series] ??= [];
      recording[series].push(Number(value));
    }
  }
  const whole = Object.fromEntries(Object.entries(recording).filter(([, values]) => values.length === scrapes));
  if (path) writeFileSync(path, JSON.stringify(whole));
  return whole;
}

async function* scrapesOf(count: number): AsyncGenerator<string> {
  const program = findProgram(PROGRAM);
  if (!program) throw new Error(`This load needs ${PROGRAM}. Install Debian's package of that name.`);
  const address = `127.0.0.1:${await freePort()}`;
  const flags = [`--web.listen-address=${address}`, '--no-collector.systemd', '--no-collector.textfile'];
  const child = spawn(program, flags, { stdio: 'ignore' });
  const ended = once(child, 'close');
  const scrape = async (attempts: number): Promise<string> => {
    try {
      return await (await fetch(`http://${address}/metrics`, { headers: { 'accept-encoding': 'identity' } })).text();
    } catch (error) {
      if (attempts === 1) throw error;
      return sleep(50).then(() => scrape(attempts - 1));
    }
  };
  try {
    for (let done = 0; done < count; done++) yield await scrape(done === 0 ? START_ATTEMPTS : 1);
  } finally {
    child.kill();
    await ended;
  }
}

/** The recording at a step of ten seconds, once for each host. No series repeats itself, which would flatter a compressor. */
export function nodeExporters(recording: Recording, hosts: number): LineLoad {
  const columns = Object.values(recording);
  const steps = columns[0].length;
  const shapes = Array.from({ length: hosts }, (_, host) =>
    Object.keys(recording).map((series) => ({ key: keyOf(series, host), fields: ['value'], isInteger: false })),
  ).flat();
  return {
    title: `${hosts} node exporters, each with ${showCount(columns.length)} series of ${showCount(steps)} points`,
    shapes,
    *rows() {
      for (let step = 0; step < steps; step++) {
        for (let shape = 0; shape < shapes.length; shape++) {
          yield { shape, timeMs: FROM_MS + step * STEP_MS, values: [columns[shape % columns.length][step]] };
        }
      }
    },
  };
}

function keyOf(series: string, host: number): string {
  const labels = Array.from(
    series.matchAll(/(\w+)="((?:[^"\\]|\\.)*)"/g),
    ([, key, value]): TagPair => [key, value.replace(/[^ -~]/g, '?')],
  );
  return buildSeriesKey(series.split('{')[0], [...labels, ['instance', `host${host}:9100`], ['job', 'node']]);
}
