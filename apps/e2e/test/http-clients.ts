// What the tests of the client against real HTTP servers share.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Marquise, readRejected } from '@marquise/client';
import { programOrSkip } from '@marquise/testkit';
import { onTestFinished } from 'vitest';
import { tempFolder } from './support/index.js';

export const PATIENT = { timeoutMs: 100_000 };
/** A whole second, ten minutes ago. */
export const START_NS = BigInt(Math.floor(Date.now() / 1000) - 600) * 1_000_000_000n;

export function openClient(url, options = {}) {
  const client = new Marquise(url, { spool: tempFolder(), batchPeriodMs: 10, ...options });
  // With listeners, trouble is no process warning.
  for (const event of ['retry', 'reject']) client.on(event, () => {});
  onTestFinished(() => client.close({ timeoutMs: 1000 }));
  return client;
}

export function setAside(client) {
  return Array.from(readRejected(client.spool), ({ point, reason }) => [point.value, reason]);
}

/** The error of the next try that fails. */
export async function nextObstacle(client) {
  const [{ error }] = await once(client, 'retry');
  return error;
}

/**
 * Tells 0, 1, 2… a millisecond apart, over 20 series of the metric `load`, while the server is stopped with each
 * signal in turn and started again. It resolves with how many it told, once all are delivered.
 */
export async function tellThroughRestarts(client, server, signals) {
  const series = Array.from({ length: 20 }, (_, host) => client.series({ metric: 'load', host }));
  let told = 0;
  let limit = 0;
  const load = setInterval(() => {
    for (const end = Math.min(told + 200, limit); told < end; told++) {
      series[told % series.length].tell(told, START_NS + BigInt(told) * 1_000_000n);
    }
  }, 5);
  try {
    for (const signal of signals) {
      const { delivered } = client.stats();
      limit = told + 15_000;
      while (client.stats().delivered === delivered) await sleep(5);
      await server.stop(signal);
      limit = told + 5000;
      await nextObstacle(client);
      await server.start();
      await client.flush(PATIENT);
    }
  } finally {
    clearInterval(load);
  }
  await client.flush(PATIENT);
  return told;
}

/** A certificate for 127.0.0.1 that signs itself. */
export function makeCertificate(context) {
  const folder = tempFolder();
  const [certPath, keyPath] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=test';
  const args = [...request.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1', '-out', certPath, '-keyout', keyPath];
  execFileSync(programOrSkip('openssl', context), args, { stdio: 'pipe' });
  return { certPath, keyPath, ca: readFileSync(certPath, 'utf8') };
}
