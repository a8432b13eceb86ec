// Announcing to a server that knows only Vaultaire's requests. The server's tests have the one that knows more.
import { ContentsOperation, ContentsResponse, ErrorReply, originFor, Source } from '@marquise/types';
import { expect, onTestFinished, test } from 'vitest';
import { Router } from 'zeromq';
import { announce } from '../src/announce.js';
import { Pool } from '../src/pool.js';

const origin = originFor('my_shop');
const sources = (count) => Array.from({ length: count }, (_, pod) => Source.of({ pod: String(pod) }, 'int'));

/** As Vaultaire and 0.1.0 do, it drops what it does not understand. */
async function oldServer(refused = []) {
  const socket = new Router({ linger: 0 });
  await socket.bind('tcp://127.0.0.1:*');
  const url = `tcp://127.0.0.1:${Number(new URL(socket.lastEndpoint).port) - 20}`;
  const pool = new Pool(url, { connectTimeoutMs: 60_000, replyTimeoutMs: 60_000 });
  const seen = { updated: [], dropped: 0 };
  const served = (async () => {
    for await (const [peer, , body] of socket) {
      if (body[0] > 3) {
        seen.dropped++;
        continue;
      }
      const { address } = ContentsOperation.fromWire(body);
      seen.updated.push(address);
      const reply = refused.includes(address)
        ? ErrorReply.toWire({ failure: 'never-acceptable', message: 'no' })
        : ContentsResponse.toWire({ kind: 'UpdateSuccess' });
      await socket.send([peer, reply]);
    }
  })();
  onTestFinished(async () => {
    pool.close();
    socket.close();
    await served;
  });
  const send = (some, name = undefined) =>
    pool.call('contents', undefined, (connection) => announce({ connection, origin, signal: undefined }, some, name));
  return { seen, send };
}

const addressesOf = (some) => some.map(({ address }) => address);

test('an old server is asked once, and gets every dict once and in order', async () => {
  const { seen, send } = await oldServer();
  const all = sources(300);
  expect(await send(all.slice(0, 100), 'my_shop')).toEqual(new Map());
  expect(await send(all.slice(100))).toEqual(new Map());
  expect(seen).toEqual({ updated: addressesOf(all), dropped: 1 });
});

test('it is not asked for a few series with no name', async () => {
  const { seen, send } = await oldServer();
  await send(sources(15));
  expect(seen).toEqual({ updated: addressesOf(sources(15)), dropped: 0 });
});

test('its refusals fall on the right series, that behind the question too', async () => {
  const refused = addressesOf(sources(20).filter((_, at) => at === 0 || at === 7));
  const { send } = await oldServer(refused);
  expect([...(await send(sources(20))).keys()]).toEqual(refused);
});
