// A server in the test's own process, which is cheaper than a child where nothing has to be killed.
import http from 'node:http';
import https from 'node:https';
import { Marquise } from '@marquise/client';
import { Vault } from '@marquise/vault';
import { onTestFinished } from 'vitest';
import { Server } from '../../src/index.js';
import { serverPort, tempFolder } from './index.js';

export async function serveHere(options = {}, vaultOptions = {}) {
  const data = tempFolder();
  const log = [];
  const keep = (line) => log.push(line);
  const logger = { info: keep, warn: keep, error: keep };
  const vault = await Vault.open(data, { logger, ...vaultOptions });
  const server = await Server.start(vault, { port: await serverPort(), logger, ...options });
  onTestFinished(async () => {
    await server.close();
    await vault.close();
  });
  return { data, log, vault, server, url: server.url, httpUrl: server.httpUrl };
}

/** A client with no spool, closed when the test ends. */
export function clientOf(url, options = {}) {
  const client = new Marquise(url, { spool: false, ...options });
  onTestFinished(() => client.close({ timeoutMs: 0 }).catch(() => {}));
  return client;
}

/** One request on a connection of its own. Unlike `fetch`, it sends any header and any path as they are. */
export function call(base, path, { body = undefined, method = body === undefined ? 'GET' : 'POST', ...options } = {}) {
  return new Promise((resolve, reject) => {
    const request = (base.startsWith('https') ? https : http).request(base, { path, method, agent: false, ...options });
    request.on('error', reject).end(body);
    request.on('response', (response) => {
      response.toArray().then((chunks) => {
        const text = Buffer.concat(chunks).toString();
        const isJson = text && response.headers['content-type'] === 'application/json';
        resolve({
          status: response.statusCode,
          headers: response.headers,
          text,
          json: isJson ? JSON.parse(text) : undefined,
        });
      }, reject);
    });
  });
}
