import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { freePort, programOrSkip } from '@marquise/testkit';
import { silentLogger } from '@marquise/types';
import { expect, onTestFinished, test } from 'vitest';
import { HttpService } from '../../src/http/service.js';
import { DEFAULT_SERVER_LIMITS } from '../../src/limits.js';
import { Monitor } from '../../src/monitor.js';
import { call, serveHere } from '../support/in-process.js';

const host = '127.0.0.1';

/** No request here gets as far as being stored. */
async function serve({ tls = undefined, limits = {} }) {
  const port = await freePort();
  const monitor = new Monitor(silentLogger);
  const service = await HttpService.bind(host, port, {
    vault: { serves: () => true },
    limits: { ...DEFAULT_SERVER_LIMITS, ...limits },
    access: () => undefined,
    hostNames: [],
    monitor,
    tls,
  });
  onTestFinished(() => service.close());
  return { service, port, monitor };
}

function certificate(context) {
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -keyout - -subj /CN=test';
  const args = [...request.split(' '), '-addext', `subjectAltName=IP:${host}`];
  const pem = execFileSync(programOrSkip('openssl', context), args, { encoding: 'utf8', stdio: 'pipe' });
  const [key, cert] = pem.split(/(?=-----BEGIN CERTIFICATE)/);
  return { key, cert };
}

async function shakeHands(port, ca) {
  const socket = connectTls({ host, port, ca }).on('error', () => {});
  await once(socket, 'secureConnect');
}

test('close does not wait for a connection that never starts its TLS handshake', async (context) => {
  const tls = certificate(context);
  const { service, port } = await serve({ tls });
  const silent = connect(port, host).on('error', () => {});
  await once(silent, 'connect');
  // Connections are accepted in order, so the server has the silent one after this.
  await shakeHands(port, tls.cert);
  const closed = service.close();
  // Left alone, it would be dropped after 30 s.
  await expect.poll(() => silent.destroyed, { timeout: 20_000 }).toBe(true);
  await closed;
});

test('an empty certificate or key is refused, and the pair in use stays', async (context) => {
  const tls = certificate(context);
  const { service, port } = await serve({ tls });
  for (const lack of [{ cert: '' }, { key: '' }, { key: undefined }, { cert: Buffer.alloc(0) }]) {
    await expect(serve({ tls: { ...tls, ...lack } })).rejects.toMatchObject({ code: 'BAD_OPTION' });
    expect(() => service.setTls({ ...tls, ...lack })).toThrow(expect.objectContaining({ code: 'BAD_OPTION' }));
  }
  await shakeHands(port, tls.cert);
});

test('a reload with a certificate that cannot be used says so, and the server keeps what it had', async (context) => {
  const tls = certificate(context);
  const [secure, plain] = [await serveHere({ tls }), await serveHere()];
  const badOption = expect.objectContaining({ code: 'BAD_OPTION' });
  expect(() => secure.server.reload({ tls: { ...tls, key: 'no key' } })).toThrow(badOption);
  expect(() => plain.server.reload({ tls })).toThrow(badOption);
  expect((await call(secure.httpUrl, '/ping', { ca: tls.cert })).status).toBe(204);
});

test('a write that finds the queue full counts as refused, not as a failure of the server', async () => {
  const { port, monitor } = await serve({ limits: { queueBytes: 1000 } });
  const head = `POST /write?db=SHOP HTTP/1.1\r\nHost: ${host}\r\nContent-Type: application/vnd.marquise.batch`;
  const sockets = [0, 1].map(() => connect(port, host).on('error', () => {}));
  for (const socket of sockets) socket.write(`${head}\r\nContent-Length: 900\r\n\r\n${'x'.repeat(600)}`);
  const [answer] = await Promise.race(sockets.map((socket) => once(socket, 'data')));
  expect(String(answer)).toMatch(/^HTTP\/1.1 503/);
  expect(monitor.stats()).toMatchObject({ refused: 1, failed: 0 });
});
