// Several servers that hold the same data, as those on one Ceph pool do, behind one transport.
import {
  type Address,
  type Batch,
  type Clock,
  failureOf,
  type Origin,
  type PayloadColumn,
  type Query,
  type Reader,
  type SeriesColumn,
  type Source,
  type Tags,
  type TimeRange,
  type Transport,
  TransportError,
} from '@marquise/types';
import { codeOf, isIncompleteAnswer, isPromqlFault, messageOf, typeError } from '@marquise/types/internal';
import { noAnswer, unlessAborted, withDeadline } from './deadline.js';

/** How long each server has the first connection to itself, before the next is tried beside it. */
const HEAD_START_MS = 150;

type OpenReader = (server: Transport) => Promise<Reader>;

/** The servers in a URL such as `tcp://a:5560,tcp://b:5560`, or `tcp://a,b` for short. Other URLs name one. */
export function serversIn(url: string): string[] {
  // An HTTP URL may have commas of its own, in a password or a query.
  if (/^https?:/i.test(url)) return url.split(/\s*,\s*(?=[a-z]+:\/\/)/i);
  if (!/^tcp:/i.test(url)) return [url];
  return url.split(/\s*,\s*/).map((server) => (/^[a-z]+:\/\//i.test(server) ? server : `tcp://${server}`));
}

export function checkServers(urls: readonly unknown[]): void {
  const all = (pattern: RegExp): boolean => urls.every((url) => pattern.test(String(url)));
  if (urls.length > 0 && (all(/^tcp:/i) || all(/^https?:/i))) return;
  throw typeError(
    'BAD_URL',
    'A list of servers must be all tcp:// or all http(s)://, as in tcp://a:5560,tcp://b:5560.',
  );
}

/** Which server is in use. It stays with one for as long as that works, since the first may be down for days. */
class Rotation {
  #current = 0;

  constructor(readonly servers: readonly Transport[]) {}

  /** Each server once, starting with the one in use. */
  get inOrder(): Transport[] {
    return [...this.servers.slice(this.#current), ...this.servers.slice(0, this.#current)];
  }

  use(server: Transport): void {
    this.#current = this.servers.indexOf(server);
  }

  /** Moves on from a server, or throws the error if no other would do better. */
  giveUpOn(server: Transport, error: unknown, signal: AbortSignal): void {
    const failure = failureOf(error);
    const isOurFault = error instanceof RangeError || error instanceof TypeError || isPromqlFault(codeOf(error));
    if (isOurFault || failure === 'too-large' || failure === 'never-acceptable') throw error;
    if (this.servers[this.#current] === server) this.#current = (this.#current + 1) % this.servers.length;
    if (signal.aborted) throw error;
  }
}

export class FailoverTransport implements Transport {
  readonly destination: string;
  readonly #rotation: Rotation;
  /** Set when no server answered within its share of the time, so that the next try gives one all of it. */
  #isPatient = false;
  #hasChosen = false;

  /** @param timeoutMs How long the client waits for a batch in all. */
  constructor(
    servers: readonly Transport[],
    private readonly openReaderOn: (server: Transport, origin: Origin, signal: AbortSignal) => Promise<Reader>,
    private readonly clock: Clock,
    private readonly timeoutMs: number,
  ) {
    this.#rotation = new Rotation(servers);
    // Sorted, so that clients can prefer different servers, or change their minds, and keep their spools.
    this.destination = [...new Set(servers.map(({ destination }) => destination))].sort().join(',');
  }

  /** A batch that one server took without saying so goes to the next too, which is harmless. */
  send(batch: Batch, signal: AbortSignal): Promise<void> {
    return this.#onAny(signal, (server, ownSignal) => server.send(batch, ownSignal));
  }

  connect(signal: AbortSignal): Promise<void> {
    return this.#onAny(signal, async (server, ownSignal) => server.connect?.(ownSignal));
  }

  async openReader(origin: Origin, signal: AbortSignal): Promise<Reader> {
    const reader = new FailoverReader(this.#rotation, (server) => this.openReaderOn(server, origin, signal), signal);
    await reader.start();
    return reader;
  }

  nameOrigin(name: string): void {
    for (const server of this.#rotation.servers) server.nameOrigin?.(name);
  }

  async close(): Promise<void> {
    await Promise.all(this.#rotation.servers.map((server) => server.close()));
  }

  async #onAny(signal: AbortSignal, call: (server: Transport, signal: AbortSignal) => Promise<void>): Promise<void> {
    if (!this.#hasChosen) await this.#choose(signal);
    const servers = this.#rotation.inOrder;
    // A server that hangs must leave time for the others.
    const timeoutMs = Math.ceil(this.timeoutMs / (this.#isPatient ? 1 : servers.length + 1));
    const errors: unknown[] = [];
    let slowServers = 0;
    for (const server of servers) {
      signal.throwIfAborted();
      const controller = new AbortController();
      const abort = (): void => controller.abort(signal.reason);
      const error = (): Error => {
        slowServers++;
        return noAnswer(server.destination, timeoutMs);
      };
      signal.addEventListener('abort', abort);
      try {
        const deadline = { clock: this.clock, timeoutMs, keepAlive: false, error, controller };
        await withDeadline(deadline, (ownSignal) => call(server, ownSignal));
        this.#isPatient = false;
        return;
      } catch (cause) {
        this.#rotation.giveUpOn(server, cause, signal);
        errors.push(cause);
      } finally {
        signal.removeEventListener('abort', abort);
      }
    }
    this.#isPatient = slowServers > 0;
    throw allFailed(errors);
  }

  /** Starts with the first server that connects. A short program would end before it had given up on one that is down. */
  async #choose(signal: AbortSignal): Promise<void> {
    this.#hasChosen = true;
    const race = new AbortController();
    const connections = this.#rotation.servers.map(async (server, place) => {
      if (place > 0) await new Promise<void>((start) => this.clock.after(place * HEAD_START_MS, start));
      race.signal.throwIfAborted();
      await server.connect?.(race.signal);
      return server;
    });
    // If none connects, the call that follows finds out why.
    const winner = await unlessAborted(Promise.any(connections), signal).catch(() => undefined);
    race.abort();
    if (winner) this.#rotation.use(winner);
  }
}

/** A stream that breaks off goes on at another server, from where it was. */
class FailoverReader implements Reader {
  query?: (query: Query) => AsyncIterable<SeriesColumn>;
  series?: Reader['series'];
  tagKeys?: Reader['tagKeys'];
  tagValues?: Reader['tagValues'];
  promql?: Reader['promql'];
  readonly #readers = new Map<Transport, Promise<Reader>>();

  constructor(
    private readonly rotation: Rotation,
    private readonly open: OpenReader,
    private readonly signal: AbortSignal,
  ) {}

  /** The servers are of one kind, so the first shows whether they answer queries. Opening makes no connection. */
  async start(): Promise<void> {
    const first = await this.#readerOf(this.rotation.inOrder[0]);
    if (first.query) this.query = (query) => this.#query(query);
    if (first.series) this.series = (...args) => this.#ask((reader) => reader.series(...args));
    if (first.tagKeys) this.tagKeys = (...args) => this.#ask((reader) => reader.tagKeys(...args));
    if (first.tagValues) this.tagValues = (...args) => this.#ask((reader) => reader.tagValues(...args));
    if (first.promql) this.promql = (request) => this.#ask((reader) => reader.promql(request));
  }

  async *sources(match: Tags): AsyncGenerator<Source> {
    const given = new Set<Address>();
    for await (const source of this.#fromAny((reader) => reader.sources(match))) {
      if (given.size < given.add(source.address).size) yield source;
    }
  }

  async *points(address: Address, range: TimeRange): AsyncGenerator<PayloadColumn> {
    let { from } = range;
    const rest = (reader: Reader): AsyncIterable<PayloadColumn> => reader.points(address, { from, to: range.to });
    for await (const column of this.#fromAny(rest)) {
      if (column.times.length > 0) from = column.times[column.times.length - 1] + 1n;
      yield column;
      if (from > range.to) return;
    }
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.#readers.values()].map(async (reader) => (await reader).close()));
  }

  /** Another server's answer may differ by the points that came since, so one that has begun cannot be joined to it. */
  async *#query(query: Query): AsyncGenerator<SeriesColumn> {
    let hasBegun = false;
    const ask = (reader: Reader): AsyncIterable<SeriesColumn> => (reader as Required<Reader>).query(query);
    for await (const column of this.#fromAny(ask, () => !hasBegun)) {
      hasBegun = true;
      yield column;
    }
  }

  async #ask<T>(ask: (reader: Required<Reader>) => Promise<T>): Promise<T> {
    const answers = this.#fromAny(async function* (reader) {
      yield await ask(reader as Required<Reader>);
    });
    for await (const answer of answers) return answer;
    throw allFailed([]);
  }

  async *#fromAny<T>(stream: (reader: Reader) => AsyncIterable<T>, mayGoOn = (): boolean => true): AsyncGenerator<T> {
    const errors: unknown[] = [];
    for (const server of this.rotation.inOrder) {
      try {
        return yield* stream(await this.#readerOf(server));
      } catch (error) {
        // Going on from the end of an incomplete answer would hide its holes.
        if (this.signal.aborted || isIncompleteAnswer(error)) throw error;
        this.rotation.giveUpOn(server, error, this.signal);
        if (!mayGoOn()) throw error;
        errors.push(error);
      }
    }
    throw allFailed(errors);
  }

  #readerOf(server: Transport): Promise<Reader> {
    const reader = this.#readers.get(server) ?? this.open(server);
    this.#readers.set(server, reader);
    return reader;
  }
}

function allFailed(errors: readonly unknown[]): TransportError {
  const failure = errors.every((error) => failureOf(error) === 'forbidden') ? 'forbidden' : 'try-again';
  const wishesMs = errors.map((error) => (error as Partial<TransportError> | undefined)?.retryAfterMs ?? 0);
  return new TransportError(failure, `Every server failed. ${errors.map(messageOf).join(' ')}`, {
    cause: new AggregateError(errors),
    retryAfterMs: Math.min(...wishesMs) || undefined,
  });
}
