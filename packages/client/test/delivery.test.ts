import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { listSpools, Marquise, readRejected, TransportError } from '../src/index.js';
import { forgetsBatches } from '../src/queue/delivery.js';
import { machine, range, SPOOL, tellAll } from './support.js';

describe('batching', () => {
  test('points go together when the period ends', async () => {
    const { start, far, clock } = machine();
    const { client, heard } = start({ batchPeriodMs: 500 });
    client.tell(1);
    await clock.advance(499);
    client.tell(2);
    expect(far.tries).toEqual([]);
    await clock.advance(1);
    expect(far.values).toEqual([1, 2]);
    expect(heard.delivery).toEqual([{ points: 2 }]);
  });

  test('a full batch goes without waiting for the period, but never from inside tell', async () => {
    const { start, far, clock } = machine();
    const { client } = start();
    tellAll(client, range(0, 12_000));
    expect(far.tries).toEqual([]);
    await clock.advance(3);
    expect(far.points.length).toBeGreaterThan(10_000);
  });

  test.for([true, false])(
    'a body that the transport may still hold never changes (it forgets: %s)',
    async (forgets) => {
      const { device, far, clock, finish } = machine();
      if (forgets) forgetsBatches.add(far);
      const client = new Marquise(far, { disk: device.mount(), clock, spool: SPOOL }).on('retry', () => {});
      const tries = [];
      far.gate = (batch) => {
        if (tries.push(batch) === 2) throw new Error('No answer yet.');
      };
      for (const value of range(0, 4)) {
        client.tell(value);
        await finish(client.flush());
      }
      await finish(client.close());
      expect(far.values).toEqual([0, 1, 2, 3]);
      expect(tries.map(([point]) => point.value)).toEqual(forgets ? [1, 1, 1, 3, 3] : [0, 1, 1, 2, 3]);
    },
  );
});

describe('a destination that is away', () => {
  test('is tried after pauses that double up to 15 s, with jitter, and then gets every point in order', async () => {
    const { start, far, clock } = machine();
    const { client, heard } = start();
    far.fail();
    tellAll(client, range(0, 5));
    await clock.advance(120_000);
    tellAll(client, range(5, 10));
    for (const { attempt, delayMs } of heard.retry) {
      const ceilingMs = Math.min(100 * 2 ** (attempt - 1), 15_000);
      expect(delayMs).toBeGreaterThanOrEqual(ceilingMs / 2);
      expect(delayMs).toBeLessThanOrEqual(ceilingMs);
    }
    expect(new Set(heard.retry.slice(-4).map(({ delayMs }) => delayMs)).size).toBe(4);
    expect(client.stats()).toMatchObject({ told: 10, pending: 10, oldestPendingMs: 120_000 });
    expect(client.stats().spoolBytes).toBeGreaterThan(5 * 24);
    expect(client.stats().lastError?.message).toBe('Nobody is there.');

    far.mend();
    await clock.advance(15_000);
    expect(far.values).toEqual(range(0, 10));
    expect(client.stats()).toMatchObject({ delivered: 10, pending: 0, spoolBytes: 0, oldestPendingMs: 0 });
  });

  test('is left alone for as long as it asks, even by flush', async () => {
    const { start, far, clock, finish } = machine();
    const { client } = start();
    far.fail(new TransportError('try-again', 'Busy.', { retryAfterMs: 20_000 }));
    client.tell(1);
    void client.flush();
    await clock.advance(1);
    far.mend();
    const flushed = client.flush();
    await clock.advance(19_990);
    expect(far.tries).toEqual([1]);
    await finish(flushed);
    expect(far.values).toEqual([1]);
  });

  test('and never answers is timed out, told so by the signal, and tried again', async () => {
    const { start, far, clock } = machine();
    const { client, heard } = start({ sendTimeoutMs: 2000, batchPeriodMs: 0 });
    const signals = [];
    far.gate = (_, signal) => signals.push(signal) === 1 && new Promise(() => {});
    client.tell(1);
    await clock.advance(2100);
    expect(signals.map(({ aborted }) => aborted)).toEqual([true, false]);
    expect(heard.retry[0].error.message).toMatch(/no answer in 2000 ms/);
    expect(far.values).toEqual([1]);
  });

  test('behind a slow link gets a backlog in pieces that it can carry in time', async () => {
    const { far, start, finish, leave } = machine();
    await leave((client) => tellAll(client, range(0, 40_000)));
    far.gate = (batch) => batch.body.length > 2 ** 18 && new Promise(() => {});
    await finish(start({ sendTimeoutMs: 100 }).client.flush());
    expect(far.tries[0]).toBe(40_000);
    expect(far.values).toEqual(range(0, 40_000));
  });

  test('makes flush reject at its deadline, saying how many points wait, where and why', async () => {
    const { start, far, clock, finish } = machine();
    const { client } = start();
    far.fail();
    tellAll(client, range(0, 3));
    const error = await finish(client.flush({ timeoutMs: 700 })).catch((error) => error);
    expect(error).toMatchObject({ code: 'TIMEOUT', pending: 3 });
    expect(error.message).toContain(
      `3 points not yet delivered, waiting in the spool ${client.spool}. Nobody is there`,
    );
    expect(clock.monotonic()).toBe(700);
  });

  test.for([
    ['throws at once', () => JSON.parse('{')],
    ['rejects with no error', () => Promise.reject(undefined)],
  ])('or a transport that %s harms nothing', async ([, send]) => {
    const { start, far, clock, finish } = machine();
    const { client, heard } = start();
    far.send = send;
    client.tell(1);
    await clock.advance(1000);
    expect(heard.retry[0].error).toBeInstanceOf(Error);
    delete far.send;
    await finish(client.flush());
    expect(far.values).toEqual([1]);
  });

  test('causes one process warning, and only if nobody listens', async () => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const { start, far, clock } = machine();
    const { client } = start();
    far.fail();
    client.tell(1);
    await clock.advance(5000);
    expect(warn).not.toHaveBeenCalled();
    client.removeAllListeners();
    await clock.advance(60_000);
    expect(warn.mock.calls).toMatchObject([[{ name: 'MarquiseWarning', message: expect.stringMatching(/Nobody/) }]]);
  });
});

describe('a refusal', () => {
  const refuse = (bad, options = (_indexes) => ({})) => {
    return (batch) => {
      const indexes = [...batch].flatMap(({ value }, index) => (bad.includes(value) ? [index] : []));
      if (indexes.length > 0) throw new TransportError('never-acceptable', 'Unlucky.', options(indexes));
    };
  };
  const setAside = ({ client, disk }) =>
    [...readRejected(client.spool, disk)].map(({ point, reason }) => [point.value, point.tags.metric, reason]);

  test('as too large splits the batch and keeps the order', async () => {
    const { start, far, finish } = machine();
    const { client } = start();
    far.gate = ({ size }) => size > 7 && Promise.reject(new TransportError('too-large', 'Too large.'));
    tellAll(client, range(0, 100));
    expect(await finish(client.flush())).toEqual({ rejected: 0 });
    expect(far.values).toEqual(range(0, 100));
  });

  test('of one point as too large sets it aside', async () => {
    const { start, far, finish } = machine();
    const { client } = start();
    far.gate = ({ body }) => body.length > 500 && Promise.reject(new TransportError('too-large', 'Too large.'));
    for (const value of [1, 'x'.repeat(600), 2]) client.tell(value);
    expect(await finish(client.flush())).toEqual({ rejected: 1 });
    expect(far.values).toEqual([1, 2]);
  });

  test.for([
    ['names no points', () => ({}), 20],
    ['names its points', (refused) => ({ refused }), 2],
    ['names its points twice and backwards', (refused) => ({ refused: [...refused, ...refused].reverse() }), 2],
    ['names one point at a time', ([first]) => ({ refused: [first] }), 3],
    ['has an empty list', () => ({ refused: [] }), 20],
    ['names points that are not there', () => ({ refused: [0, 999] }), 20],
  ])('that %s costs exactly the bad points', async ([, options, maxTries]) => {
    const { start, far, finish } = machine();
    const run = start();
    far.gate = refuse([13, 17], options);
    tellAll(run.client, range(0, 32));
    expect(await finish(run.client.flush())).toEqual({ rejected: 2 });
    expect(far.values).toEqual(range(0, 32).filter((value) => value !== 13 && value !== 17));
    expect(far.tries.length).toBeLessThanOrEqual(maxTries);
    expect(setAside(run)).toEqual([13, 17].map((value) => [value, 'm', 'Unlucky.']));
    expect(run.heard.reject.flatMap(({ batch }) => [...batch].map(({ value }) => value))).toEqual([13, 17]);
    expect(run.client.stats()).toMatchObject({ delivered: 30, rejected: 2, pending: 0 });
    expect(await finish(run.client.flush())).toEqual({ rejected: 0 });
  });

  test("can be undone by resendRejected, also for a dead client's points", async () => {
    const { start, far, finish } = machine();
    const [live, dead] = [start(), start()];
    far.gate = refuse([1, 2, 3], (refused) => ({ refused }));
    tellAll(dead.client, [1, 2]);
    tellAll(live.client, [3]);
    await finish(Promise.all([dead.client.close(), live.client.flush()]));
    far.gate = refuse([3]);
    expect(await finish(live.client.resendRejected())).toEqual({ resent: 3, rejected: 1 });
    expect(far.values).toEqual([1, 2]);
    expect(setAside(live)).toEqual([[3, 'm', 'Unlucky.']]);
  });

  test('whose points cannot be set aside counts them as dropped, and the queue moves on', async () => {
    const { start, far, device, finish } = machine();
    const { client, heard } = start();
    far.gate = refuse([1, 2], (refused) => ({ refused }));
    device.failCall(1, { operation: 'write', path: 'rejected' });
    tellAll(client, [1, 2, 3]);
    await finish(client.flush());
    expect(heard.drop).toMatchObject([{ points: 2, reason: 'cannot-set-aside' }]);
    expect(client.stats()).toMatchObject({ delivered: 1, dropped: 2, pending: 0 });
  });

  test('of the credentials or origin discards nothing, and flush names it', async () => {
    const { start, far, finish } = machine();
    const { client, disk } = start();
    far.fail(new TransportError('forbidden', 'Wrong token.'));
    tellAll(client, range(0, 4));
    await expect(finish(client.flush({ timeoutMs: 3000 }))).rejects.toMatchObject({
      code: 'FORBIDDEN',
      message: expect.stringContaining('Wrong token.'),
    });
    await finish(client.close());
    expect(listSpools(SPOOL, disk)).toMatchObject([{ waitingPoints: 4, rejectedPoints: 0 }]);
  });
});

describe('waiting', () => {
  test('flushes, syncs and closes that overlap all end, with one send at a time and no point twice', async () => {
    const { start, far, clock, finish } = machine();
    const { client, disk } = start();
    let sending = 0;
    let most = 0;
    far.gate = async () => {
      most = Math.max(most, ++sending);
      await new Promise((wake) => clock.after(7, wake));
      sending--;
    };
    const calls = [];
    for (const value of range(0, 20)) {
      client.tell(value);
      calls.push(
        client.sync(),
        client.flush().then(() => expect(far.values).toContain(value)),
      );
      await clock.advance(2);
    }
    await finish(Promise.all([...calls, client.close(), client.close()]));
    expect([far.values, most]).toEqual([range(0, 20), 1]);
    expect([disk.openFiles, clock.pendingTimers]).toEqual([0, 0]);
  });

  test('a flush does not wait for points that are told after it', async () => {
    const { start, far, finish } = machine();
    const { client } = start();
    far.gate = () => {
      far.hang();
      client.tell(2);
      client.flush().catch(() => {});
    };
    client.tell(1);
    await finish(client.flush());
    expect(far.values).toEqual([1]);
  });

  test('close ends by its deadline though the transport hangs in send and close, and ends a waiting flush', async () => {
    const { start, far, clock, finish } = machine();
    const { client, disk } = start();
    far.hang();
    far.close = () => new Promise(() => {});
    client.tell(1);
    const flushed = client.flush().catch((error) => error);
    await finish(client.close({ timeoutMs: 1000 }));
    expect(clock.monotonic()).toBe(1000);
    expect(await flushed).toMatchObject({ code: 'CLOSED', pending: 1 });
    expect(listSpools(SPOOL, disk)).toMatchObject([{ waitingPoints: 1 }]);
  });

  test('with no spool, sync waits for delivery, and close rejects for what it loses', async () => {
    const { start, far, finish } = machine();
    const { client, heard } = start({ spool: false });
    far.fail();
    tellAll(client, [1, 2]);
    await expect(finish(client.sync({ timeoutMs: 300 }))).rejects.toThrow(/2 points not yet safe, waiting in memory/);
    await expect(finish(client.close())).rejects.toMatchObject({ code: 'POINTS_LOST' });
    expect(heard.drop).toMatchObject([{ points: 2, reason: 'closed' }]);
  });
});
