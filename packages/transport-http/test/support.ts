import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { gunzipSync } from 'node:zlib';
import { Batch } from '@marquise/types';
import { onTestFinished } from 'vitest';
import { HttpTransport } from '../src/index.js';

export const T0 = 1_790_000_000_000_000_000n;

/** For fast-check. `MARQUISE_RUNS` asks for a longer search, and `MARQUISE_SEED` for another. */
export function runs(usual) {
  return { seed: Number(process.env.MARQUISE_SEED ?? 1), numRuns: Number(process.env.MARQUISE_RUNS ?? usual) };
}

/** Points are floats of the metric `m`, a nanosecond apart, unless they say otherwise. */
export function batchOf(...parts) {
  const points = parts.map((part, i) => ({ tags: { metric: 'm' }, time: T0 + BigInt(i), kind: 'float', ...part }));
  return Batch.of('SHOP', points);
}

export async function listen(server) {
  const sockets = [];
  server.on('connection', (socket) => sockets.push(socket.on('error', () => {})));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return { sockets, host: `127.0.0.1:${server.address().port}` };
}

/** `answer(request)` gives `{ status, headers, body }`, or nothing for a 204. A body that is no string goes as JSON. */
export async function mockServer(answer = () => {}, tls = undefined) {
  const requests = [];
  const serve = async (incoming, response) => {
    const raw = Buffer.concat(await incoming.toArray());
    const bytes = incoming.headers['content-encoding'] === 'gzip' ? gunzipSync(raw) : raw;
    const { method, url, headers, socket } = incoming;
    const request = { method, url, headers, socket, bytes, lines: bytes.toString().split('\n').slice(0, -1) };
    requests.push(request);
    const { status = 204, headers: ours = {}, body = '' } = (await answer(request)) ?? {};
    response.writeHead(status, ours).end(typeof body === 'string' ? body : JSON.stringify(body));
  };
  const { host, sockets } = await listen(tls ? https.createServer(tls, serve) : http.createServer(serve));
  return { url: `http${tls ? 's' : ''}://${host}`, host, requests, sockets };
}

export function open(url, options = undefined) {
  const transport = new HttpTransport(url, options);
  onTestFinished(() => transport.close());
  return transport;
}

/** Resolves with what `send` threw, or with `undefined`. */
export function send(transport, batch = batchOf({ value: 1 }), signal = new AbortController().signal) {
  return transport.send(batch, signal).catch((error) => error);
}

/** Sends a batch to its end as the client does, but with no pauses. `rejected` holds the points that are set aside. */
export async function deliver(transport, batch) {
  const outcome = { delivered: 0, rejected: [] };
  for (const pieces = [batch]; pieces.length > 0; ) {
    const piece = pieces.pop();
    const error = await send(transport, piece);
    if (!error) outcome.delivered += piece.size;
    else if (error.failure === 'try-again') pieces.push(piece);
    else if (error.failure === 'forbidden') throw error;
    else if (piece.size > 1 && !error.refused) pieces.push(...piece.split().reverse());
    else {
      const isRefused = (_, index) => error.refused?.includes(index) ?? true;
      const points = [...piece];
      outcome.rejected.push(...points.filter(isRefused).map((point) => ({ ...point, reason: error.message })));
      const rest = points.filter((point, index) => !isRefused(point, index));
      if (rest.length > 0) pieces.push(Batch.of(piece.origin, rest));
    }
  }
  return outcome;
}
