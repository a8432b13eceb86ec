// `http-transport [SERIES]`: the CPU that a client spends on line protocol over HTTP. The server is another process,
// which reads each body and answers 204, so none of its work is counted.
import { equal } from 'node:assert';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Marquise } from '@marquise/client';
import { HttpTransport } from '@marquise/transport-http';
import type { Batch, Transport } from '@marquise/types';

export const description = 'client CPU a point for line protocol over HTTP, alone and with tell and the spool';

const POINTS = 1_000_000;
const ROUNDS = 7;
const SINK = `require('node:http')
  .createServer((request, response) => request.resume().on('end', () => response.writeHead(204).end()))
  .listen(0, '127.0.0.1', function () { console.log(this.address().port); });
process.stdin.resume().on('end', () => process.exit());`;

export async function run([series = '1000']: string[]): Promise<void> {
  const sink = spawn(process.execPath, ['--eval', SINK], { stdio: ['pipe', 'pipe', 'inherit'] });
  const spool = mkdtempSync(join(tmpdir(), 'marquise-bench-'));
  try {
    const url = `http://127.0.0.1:${Number((await once(sink.stdout, 'data'))[0])}/write?db=bench`;
    const batches: Batch[] = [];
    const recorder = { destination: 'memory:', send: async (batch: Batch) => void batches.push(batch), close() {} };
    await tellAll(recorder, spool, Number(series));

    console.log(`${POINTS} points over ${series} series, half of them two-decimal floats and half counters.`);
    console.log(`ns of CPU a point, in all threads: the median of ${ROUNDS} rounds.`);
    for (const gzip of [false, true]) {
      const transport = (): Transport => new HttpTransport(url, { gzip });
      const alone = await medianNs(() => sendAll(transport(), batches));
      const whole = await medianNs(() => tellAll(transport(), spool, Number(series)));
      console.log(`  ${gzip ? 'gzip   ' : 'no gzip'}  transport ${alone}, with tell and the spool ${whole}`);
    }
  } finally {
    sink.kill();
    rmSync(spool, { recursive: true, force: true });
  }
}

async function tellAll(transport: Transport, spool: string, seriesCount: number): Promise<void> {
  const client = new Marquise(transport, { spool });
  const all = Array.from({ length: seriesCount }, (_, index) =>
    client.series({ metric: index % 2 ? 'requests' : 'latency', host: `web-${index >> 1}`, region: 'eu-west' }),
  );
  for (let told = 0; told < POINTS; told++) {
    const index = told % seriesCount;
    if (index % 2) all[index].increment();
    else all[index].tell(((told * 7919) % 100_003) / 100);
  }
  await client.flush({ timeoutMs: 600_000 });
  equal(client.stats().delivered, POINTS);
  await client.close();
}

async function sendAll(transport: Transport, batches: readonly Batch[]): Promise<void> {
  for (const batch of batches) await transport.send(batch, new AbortController().signal);
  await transport.close();
}

async function medianNs(work: () => Promise<void>): Promise<number> {
  const rounds: number[] = [];
  while (rounds.length < ROUNDS) {
    const before = process.cpuUsage();
    await work();
    const { user, system } = process.cpuUsage(before);
    rounds.push(Math.round((1000 * (user + system)) / POINTS));
  }
  return rounds.sort((a, b) => a - b)[ROUNDS >> 1];
}
