// One run of one check. It treats the transport as the client does, and keeps account of what the destination should have.
import { fail, ok } from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import {
  Batch,
  failureOf,
  makeOrigin,
  makeTags,
  matchesTags,
  type Origin,
  type Point,
  payloadToValue,
  pointToJson,
  type Reader,
  type Tags,
  type Transport,
  type TransportError,
} from '@marquise/types';
import { messageOf } from '@marquise/types/internal';
import type { TransportSubject } from './subject.js';

export const ORIGIN = makeOrigin('CONFORM');
const ALL_TIME = { from: 0n, to: 2n ** 64n - 1n };
const RETRY_MS = 50;
const SHOWN_POINTS = 3;
const SHOWN_CHARACTERS = 300;

export class Trial {
  /** On all its points, to tell them from those of other checks and earlier runs. */
  readonly match: Tags = { trial: randomBytes(6).toString('hex') };
  readonly #startNs = BigInt(Math.floor(Date.now() / 1000) - 600) * 1_000_000_000n;
  readonly #timeoutMs: number;
  #current: Transport | undefined;

  constructor(readonly subject: TransportSubject) {
    this.#timeoutMs = subject.timeoutMs ?? 30_000;
  }

  /** Whole seconds of the last minutes, which no destination rounds or finds too old. */
  time(second: number): bigint {
    return this.#startNs + BigInt(second) * 1_000_000_000n;
  }

  /** Gives points what they lack: this trial's tags, the kind `float`, and a second each. */
  points(parts: readonly Partial<Point>[]): Point[] {
    const { asStored = (point) => point } = this.subject;
    const complete = (part: Partial<Point>, index: number) =>
      ({
        kind: 'float',
        time: this.time(index),
        ...part,
        tags: makeTags({ ...(part.tags ?? { metric: 'conformance' }), ...this.match }),
      }) as Point;
    return parts.map(complete).filter((point) => asStored(point) !== undefined);
  }

  async transport(): Promise<Transport> {
    this.#current ??= await this.within('open', () => this.subject.open());
    return this.#current;
  }

  /** Closes the transport. The next call makes a new one, as the next run of a program would. */
  async close(): Promise<void> {
    const transport = this.#current;
    this.#current = undefined;
    if (transport) await this.within('close', () => transport.close());
  }

  async within<T>(call: string, work: (signal: AbortSignal) => T | Promise<T>): Promise<T> {
    const controller = new AbortController();
    const timer = new AbortController();
    const expiry = sleep(this.#timeoutMs, undefined, timer).then(() => {
      // Later, so that the race is not won by the error that aborting causes.
      setImmediate(() => controller.abort());
      return fail(`${call} did not end within ${this.#timeoutMs} ms.`);
    });
    try {
      return await Promise.race([expiry, (async () => work(controller.signal))()]);
    } finally {
      timer.abort();
    }
  }

  /** One call of `send`. It resolves with what that threw, or with `undefined`. */
  async attempt(batch: Batch, abortedBy?: AbortSignal): Promise<{ error: unknown } | undefined> {
    const transport = await this.transport();
    const body = Buffer.from(batch.body);
    const failed = await this.within(abortedBy ? 'send, whose signal was aborted,' : 'send', async (signal) => {
      try {
        await transport.send(batch, abortedBy ?? signal);
        return undefined;
      } catch (error) {
        return { error };
      }
    });
    ok(body.equals(batch.body), 'send changed the body of the batch, which the client may send again.');
    if (failed) this.expectNoSecret('An error', inspect(failed.error, { depth: 8 }));
    return failed;
  }

  /** Sends until each point is taken or refused for good, and returns those that were taken. */
  async deliver(points: readonly Point[], origin = ORIGIN): Promise<Point[]> {
    if (points.length === 0) return [];
    const failed = await this.#persist(Batch.of(origin, points));
    if (!failed) return [...points];
    const { refused } = failed.error as Partial<TransportError>;
    if (refused?.length) {
      const isIndex = (index: number) => Number.isInteger(index) && index >= 0 && index < points.length;
      ok(refused.every(isIndex), `"refused" is [${refused}], but the batch has ${points.length} points.`);
      const gone = new Set(refused);
      return this.deliver(
        points.filter((_, index) => !gone.has(index)),
        origin,
      );
    }
    if (points.length === 1) return [];
    const half = Math.ceil(points.length / 2);
    return [
      ...(await this.deliver(points.slice(0, half), origin)),
      ...(await this.deliver(points.slice(half), origin)),
    ];
  }

  /** For ordinary points, which no transport may refuse. */
  async deliverAll(points: readonly Point[], origin = ORIGIN): Promise<void> {
    this.expectTaken(points, await this.deliver(points, origin));
  }

  async deliverWhole(batch: Batch): Promise<void> {
    const failed = await this.#persist(batch);
    if (failed) fail(`An ordinary batch was refused: ${messageOf(failed.error)}`);
  }

  expectTaken(wanted: readonly Point[], taken: readonly Point[]): void {
    const isTaken = new Set(taken);
    const refused = wanted.filter((point) => !isTaken.has(point)).map(show);
    ok(refused.length === 0, listed('Points that it must take were rejected permanently', refused));
  }

  expectNoSecret(what: string, text: string): void {
    for (const secret of this.subject.secrets ?? []) {
      ok(!text.includes(secret) && !text.includes(encodeURIComponent(secret)), `${what} shows a secret.`);
    }
  }

  /** The destination must have these points of the trial, and no others. */
  expectStored(points: readonly Point[], origin = ORIGIN): Promise<void> {
    const { asStored = (point) => point, keepsRepeats } = this.subject;
    const tidy = (lines: string[]): string[] => (keepsRepeats ? [...new Set(lines)] : lines);
    const expected = tidy(points.map((point) => show(asStored(point) as Point)));
    return this.expectReceived(origin, (received) => {
      const found = tidy(received.map(show));
      const missing = listed('The destination lacks points that send took', without(expected, found));
      return missing + listed('The destination has points that it should not have', without(found, expected));
    });
  }

  /** `judge` says what is wrong with the destination's points, or gives an empty string. */
  async expectReceived(origin: Origin, judge: (received: Point[]) => string): Promise<void> {
    const deadlineMs = performance.now() + (this.subject.visibleWithinMs ?? 0);
    for (; ; await sleep(RETRY_MS)) {
      const all = await this.within('Reading', () => this.subject.received?.(origin, this.match) ?? this.#read(origin));
      const problem = judge([...all].filter(({ tags }) => matchesTags(tags, this.match)));
      if (problem === '') return;
      if (performance.now() >= deadlineMs) fail(problem);
    }
  }

  async withReader<T>(origin: Origin, use: (reader: Reader) => Promise<T>): Promise<T> {
    const transport = await this.transport();
    return this.within('Reading', async (signal) => {
      ok(transport.openReader, 'The transport has no openReader, so give the suite a "received" function.');
      const reader = await transport.openReader(origin, signal);
      try {
        return await use(reader);
      } finally {
        await reader.close();
      }
    });
  }

  #read(origin: Origin): Promise<Point[]> {
    return this.withReader(origin, async (reader) => {
      const points: Point[] = [];
      for await (const { address, tags, kind } of reader.sources(this.match)) {
        for await (const { times, payloads } of reader.points(address, ALL_TIME)) {
          times.forEach((time, i) => {
            points.push({ tags, time, kind, value: payloadToValue(kind, payloads[i]) } as Point);
          });
        }
      }
      return points;
    });
  }

  /** Tries again for as long as the transport asks for that. */
  async #persist(batch: Batch): Promise<{ error: unknown } | undefined> {
    for (const deadlineMs = performance.now() + this.#timeoutMs; ; await sleep(RETRY_MS)) {
      const failed = await this.attempt(batch);
      if (!failed || isFinal(failed.error)) return failed;
      if (failureOf(failed.error) === 'forbidden' || performance.now() >= deadlineMs) {
        fail(`send keeps failing, and the client would try this batch forever: ${messageOf(failed.error)}`);
      }
    }
  }
}

/** Whether the client would reject a single point for this error. */
export function isFinal(error: unknown): boolean {
  return failureOf(error) === 'too-large' || failureOf(error) === 'never-acceptable';
}

function show(point: Point): string {
  const tags = Object.fromEntries(Object.entries(point.tags).sort(([a], [b]) => (a < b ? -1 : 1)));
  return pointToJson({ ...point, tags });
}

/** What is left of `lines` once each of `others` has cancelled one like it. */
function without(lines: string[], others: string[]): string[] {
  const counts = new Map<string, number>();
  for (const line of others) counts.set(line, (counts.get(line) ?? 0) + 1);
  return lines.filter((line) => {
    const count = counts.get(line) ?? 0;
    counts.set(line, count - 1);
    return count <= 0;
  });
}

function listed(heading: string, lines: string[]): string {
  const shown = lines.slice(0, SHOWN_POINTS).map((line) => `  ${line.slice(0, SHOWN_CHARACTERS)}\n`);
  return lines.length === 0 ? '' : `${heading} (${lines.length}):\n${shown.join('')}`;
}
