// One timed ingest: from the first write until the server has stopped with every point in a compressed file.
import { join } from 'node:path';
import { ZmqTransport } from '@marquise/transport-zmq';
import { Batch, RECORD_BYTES, Source } from '@marquise/types';
import type { Figures } from './rounds.js';
import { inTemporaryFolder, ORIGIN, type Running, writeLines } from './servers.js';
import { cpuSeconds, folderBytes, watchChild } from './usage.js';
import type { Workload } from './workload.js';

/** Sends a load, and yields the number of points sent after each body. */
export type Send<Server> = (server: Server, load: Workload) => AsyncIterable<number>;

export async function* asLines(server: Running, load: Workload): AsyncGenerator<number> {
  for (const [start, end] of load.bodies()) {
    await writeLines(server, load.lines(start, end));
    yield end;
  }
}

export async function* asBatches({ tcpUrl }: { tcpUrl: string }, load: Workload): AsyncGenerator<number> {
  const sources = Array.from({ length: load.seriesCount }, (_, series) =>
    Source.of(load.tags(series), load.isCounter(series) ? 'int' : 'float'),
  );
  const transport = new ZmqTransport(tcpUrl, { replyTimeoutMs: 600_000 });
  for (const [start, end] of load.bodies()) {
    const words = new BigUint64Array(((end - start) * RECORD_BYTES) / 8);
    const floats = new Float64Array(words.buffer);
    const used: Source[] = [];
    for (let index = start, at = 0; index < end; index++, at += 3) {
      const series = index % load.seriesCount;
      used.push(sources[series]);
      words[at] = sources[series].address;
      words[at + 1] = BigInt(load.timeMs(index)) * 1_000_000n;
      if (load.isCounter(series)) words[at + 2] = BigInt(load.values[index]);
      else floats[at + 2] = load.values[index];
    }
    await transport.send(new Batch(ORIGIN, new Uint8Array(words.buffer), used));
    yield end;
  }
  await transport.close();
}

export interface Ingested {
  readonly figures: Figures;
  /** The CPU time until every series had been seen once, and the points that took. */
  readonly firstSight: { readonly seconds: number; readonly points: number };
  readonly seconds: number;
}

export function ingest<Server extends Running>(
  start: (folder: string) => Promise<Server>,
  send: Send<Server>,
  load: Workload,
): Promise<Ingested> {
  return inTemporaryFolder(async (folder) => {
    const server = await start(folder);
    const startSeconds = cpuSeconds(server.pid);
    const usage = watchChild(server.pid);
    let firstSight: Ingested['firstSight'] | undefined;
    for await (const points of send(server, load)) {
      if (points >= load.seriesCount) firstSight ??= { seconds: cpuSeconds(server.pid) - startSeconds, points };
    }
    await server.settle();
    await server.stop();
    const { cpuSeconds: seconds, peakMegabytes } = usage();

    const restarted = await start(folder);
    try {
      load.check(restarted.url, await restarted.totals(load));
      await restarted.merge?.();
    } finally {
      await restarted.stop();
    }
    const cacheBytes = server.cacheFolder ? folderBytes(join(folder, server.cacheFolder)) : 0;
    const figures = {
      'server CPU, ns a point': (seconds * 1e9) / load.pointCount,
      'bytes a point on disk': (folderBytes(folder) - cacheBytes) / load.pointCount,
      'peak memory, MB': peakMegabytes,
    };
    return { figures, seconds, firstSight: firstSight as Ingested['firstSight'] };
  });
}
