// The client against a server whose every reply the test writes.
import { freePort } from '@marquise/testkit';
import { ErrorReply, SimplePoint } from '@marquise/types';
import { expect, onTestFinished, test } from 'vitest';
import { Router } from 'zeromq';
import { VaultaireClient } from '../src/index.js';

const BODY = SimplePoint.toWire({ address: 2n, time: 1n, payload: 1n });
const ON_DISK = Buffer.of(0);
const BAD_ORIGIN = Buffer.of(1);

/** Only the service at `offset` from the write port is there. */
async function scripted({ offset = 0, ...options } = {}) {
  const socket = new Router({ linger: 0 });
  await socket.bind('tcp://127.0.0.1:*');
  const url = `tcp://127.0.0.1:${Number(new URL(socket.lastEndpoint).port) - offset}`;
  const client = new VaultaireClient(url, 'A', { connectTimeoutMs: 60_000, replyTimeoutMs: 60_000, ...options });
  const stop = () => void (socket.closed || socket.close());
  onTestFinished(() => {
    client.close();
    stop();
  });
  const request = async () => {
    const [peer, , body] = await socket.receive();
    return { peer: peer.toString('hex'), body, reply: (...frames) => socket.send([peer, ...frames]) };
  };
  /** Answers the next request, and gives the outcome of the call. */
  const answer = async (call, ...frames) => {
    const outcome = call.catch((error) => error);
    await (await request()).reply(...frames);
    return outcome;
  };
  return { client, request, answer, stop };
}

test.each(['try-again', 'too-large', 'never-acceptable', 'forbidden'])(
  'the error reply %s is thrown',
  async (failure) => {
    const { client, answer } = await scripted();
    const error = await answer(client.write(BODY), ErrorReply.toWire({ failure, message: 'Because.' }));
    expect(error).toMatchObject({ failure, message: expect.stringMatching(/answered: Because\.$/) });
    expect(await answer(client.write(BODY), ON_DISK)).toBeUndefined();
  },
);

test('an unknown origin is forbidden, and a reply that is not understood is no success', async () => {
  const { client, answer } = await scripted();
  expect(await answer(client.write(BODY), BAD_ORIGIN)).toMatchObject({ code: 'FORBIDDEN' });
  expect(await answer(client.write(BODY), ON_DISK, ON_DISK)).toMatchObject({ code: 'TRY_AGAIN' });
  expect(await answer(client.write(BODY), Buffer.of(0, 0))).toMatchObject({ code: 'BAD_WIRE' });
});

test('a late reply is never taken for that of the next request', async () => {
  const { client, request } = await scripted();
  const giveUp = new AbortController();
  const first = client.write(BODY, giveUp.signal);
  const late = await request();
  giveUp.abort(new Error('Too slow.'));
  await expect(first).rejects.toThrow('Too slow.');

  const second = client.write(BODY).catch((error) => error);
  const next = await request();
  expect(next.peer).not.toBe(late.peer);
  await late.reply(ON_DISK);
  await next.reply(BAD_ORIGIN);
  expect(await second).toMatchObject({ code: 'FORBIDDEN' });
});

test('the rest of a read that was left early is not taken for the next', async () => {
  const { client, request } = await scripted({ offset: 10 });
  const burst = Buffer.concat([Buffer.of(2), BODY]);
  const left = client.read(2n)[Symbol.asyncIterator]();
  const column = left.next();
  const first = await request();
  for (const reply of [burst, burst]) await first.reply(reply);
  await column;
  await left.return();

  const next = client.read(2n)[Symbol.asyncIterator]().next();
  await (await request()).reply(Buffer.of(1));
  expect(await next).toMatchObject({ done: true });
});

test('a server that is silent, leaves or is absent means try again', async () => {
  const silent = await scripted({ replyTimeoutMs: 30 });
  await expect(silent.client.write(BODY)).rejects.toMatchObject({
    code: 'TRY_AGAIN',
    message: expect.stringMatching(/no answer/),
  });

  const leaving = await scripted();
  const outcome = leaving.client.write(BODY).catch((error) => error);
  await leaving.request();
  leaving.stop();
  expect(await outcome).toMatchObject({ code: 'TRY_AGAIN', message: expect.stringMatching(/ended before/) });

  const absent = new VaultaireClient(`tcp://127.0.0.1:${await freePort()}`, 'A', { connectTimeoutMs: 50 });
  await expect(absent.write(BODY)).rejects.toMatchObject({
    code: 'TRY_AGAIN',
    message: expect.stringMatching(/No server/),
  });
});

test('close ends a call that is still connecting, also one with a signal of its own', async () => {
  const client = new VaultaireClient(`tcp://127.0.0.1:${await freePort()}`, 'A', { connectTimeoutMs: 60_000 });
  const written = client.write(BODY, new AbortController().signal);
  client.close();
  await expect(written).rejects.toMatchObject({ code: 'CLOSED' });
});

test('queued points stay queued until the server has them, and keep their order', async () => {
  const { client, request, answer } = await scripted();
  client.queueSimple(3n, 1n, 1n);
  expect(await answer(client.flush(), BAD_ORIGIN)).toMatchObject({ code: 'FORBIDDEN' });
  expect(client.queued).toBe(1);

  const flushed = client.flush();
  client.queueExtended(2n, 2n, Uint8Array.of(9));
  const again = await request();
  expect(again.body).toEqual(Buffer.from(BODY));
  await again.reply(ON_DISK);
  await flushed;
  expect(client.queued).toBe(1);
});

test('bad arguments throw at the call, and so does use after close', async () => {
  const { client } = await scripted();
  const coded = (code) => expect.objectContaining({ code });
  expect(() => client.queueSimple(2n, 1n, -1n)).toThrow(coded('OUT_OF_RANGE'));
  expect(() => client.queueSimple(2n, Date.now(), 1n)).toThrow(coded('NOT_A_BIGINT'));
  expect(() => client.queueExtended(2n, 1n, 'text')).toThrow(coded('BAD_VALUE'));
  expect(client.queued).toBe(0);
  client.close();
  expect(() => client.queueSimple(2n, 1n, 1n)).toThrow(coded('CLOSED'));
  await expect(client.write(BODY)).rejects.toEqual(coded('CLOSED'));
});
