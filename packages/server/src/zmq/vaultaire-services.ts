// The three services of Vaultaire's protocol. A request is two frames, origin and body; a reply is one frame.
import { QueryContext } from '@marquise/columns/internal';
import {
  Batch,
  ContentsListBypass,
  ContentsOperation,
  ContentsResponse,
  columnToBurst,
  ErrorReply,
  isAddressExtended,
  isOrigin,
  type Origin,
  originFor,
  type PayloadColumn,
  RECORD_BYTES,
  ReadRequest,
  ReadStream,
  type Service,
  WireError,
  WriteResult,
} from '@marquise/types';
import { Announcement } from '@marquise/types/internal';
import { LocalStore, type Vault } from '@marquise/vault';
import { scanOfVault } from '@marquise/vault/internal';
import type { Action } from '../access/access.js';
import type { Context } from './context.js';
import { checkGrant, reportFailure } from './failure.js';
import { type Exchange, PeerGone, type Protocol } from './router.js';
import { writeMetrics } from './telemetry.js';
import { withV1 } from './v1-service.js';

/** Keeps what ZeroMQ queues for a slow reader small. */
const BURST_BYTES = 64 * 1024;

interface Request<Body> {
  readonly origin: Origin;
  readonly body: Body;
  readonly exchange: Exchange;
}

interface Responder<Body> {
  readonly name: Service;
  readonly decode: (body: Uint8Array, origin: string) => Body;
  readonly needs: (body: Body) => Action;
  /** The replies to a request for an origin that is not served. */
  readonly refusal: readonly Uint8Array[];
  answer(request: Request<Body>, context: Context): Promise<void>;
}

const write: Responder<Uint8Array> = {
  name: 'write',
  // The vault checks the body, and a cut one gets the error reply.
  decode: (body) => body,
  needs: () => 'write',
  refusal: [WriteResult.toWire({ kind: 'InvalidWriteOrigin' })],
  async answer({ origin, body, exchange }, { vault, monitor, telemetry }) {
    const startMs = performance.now();
    const stored = vault.write(origin, body);
    exchange.next();
    monitor.stored(await stored);
    telemetry.record(origin, writeMetrics(body, exchange.receivedMs, startMs));
    await exchange.reply(WriteResult.toWire({ kind: 'OnDisk' }));
  },
};

const END_OF_STREAM = ReadStream.toWire({ kind: 'EndOfStream' });

const read: Responder<ReadRequest> = {
  name: 'read',
  decode: ReadRequest.fromWire,
  needs: () => 'read',
  // The original sends both, and old clients may count on the second.
  refusal: [ReadStream.toWire({ kind: 'InvalidReadOrigin' }), END_OF_STREAM],
  async answer(request, context) {
    const { origin, body, exchange } = request;
    const { address, start: from, end: to } = body;
    const isExtended = isAddressExtended(address);
    // A simple read of an extended address, or the reverse, has no points.
    const fits = isExtended === (body.kind === 'ExtendedReadRequest');
    const columns = fits ? context.vault.points(origin, address, { from, to }) : [];
    const kind = isExtended ? 'ExtendedStream' : 'SimpleStream';
    let points = 0;
    const storeMs = await stream(request, context, columns, function* (column) {
      points += column.times.length;
      for (const part of partsOf(column)) yield ReadStream.toWire({ kind, burst: columnToBurst(address, part) });
    });
    context.telemetry.record(origin, {
      [isExtended ? 'ReaderExtendedPoints' : 'ReaderSimplePoints']: points,
      ReaderRequest: 1,
      ReaderRequestLatency: performance.now() - exchange.receivedMs,
      ReaderCephLatency: storeMs,
    });
    await exchange.reply(END_OF_STREAM);
  },
};

const contents: Responder<ContentsOperation | Announcement> = {
  name: 'contents',
  decode: (body, origin) =>
    Announcement.matches(body) ? decodeAnnouncement(body, origin) : ContentsOperation.fromWire(body),
  needs: ({ kind }) => (kind === 'ContentsListRequest' ? 'read' : 'write'),
  refusal: [ContentsResponse.toWire({ kind: 'InvalidContentsOrigin' })],
  async answer({ body, ...request }, context) {
    if (body.kind === 'Announcement') return announce({ ...request, body }, context);
    await request.exchange.reply(ContentsResponse.toWire(await operate({ ...request, body }, context)));
  },
};

/** The grant is checked for the origin of the request, so the name must lead to no other. */
function decodeAnnouncement(bytes: Uint8Array, origin: string): Announcement {
  const announcement = Announcement.fromWire(bytes);
  if (announcement.name === undefined || originFor(announcement.name) === origin) return announcement;
  throw new WireError('an announcement', 'its name stands for another origin');
}

async function announce(request: Request<Announcement>, context: Context): Promise<void> {
  const { origin, body, exchange } = request;
  const { name, sources } = body;
  const startMs = performance.now();
  if (name !== undefined) await context.vault.createOrigin(name);
  if (sources.length > 0) {
    await context.vault.writeBatch(Batch.ofSources(origin, sources));
    recordUpdates(request, context, sources.length, startMs);
  }
  await exchange.reply(Announcement.REPLY);
}

function recordUpdates({ origin, exchange }: Request<unknown>, context: Context, count: number, startMs: number): void {
  const nowMs = performance.now();
  context.telemetry.record(origin, {
    ContentsUpdate: count,
    ContentsUpdateLatency: nowMs - exchange.receivedMs,
    ContentsUpdateCeph: nowMs - startMs,
  });
}

/** Does a contents operation, and returns its last reply. */
async function operate(request: Request<ContentsOperation>, context: Context): Promise<ContentsResponse> {
  const { origin, body, exchange } = request;
  const { vault, telemetry } = context;
  const startMs = performance.now();
  switch (body.kind) {
    case 'UpdateSourceTag': {
      const updated = vault.updateSource(origin, body.address, body.dict);
      exchange.next();
      await updated;
      recordUpdates(request, context, 1, startMs);
      return { kind: 'UpdateSuccess' };
    }
    case 'RemoveSourceTag': {
      const removed = vault.removeSource(origin, body.address, body.dict);
      exchange.next();
      await removed;
      return { kind: 'RemoveSuccess' };
    }
    case 'GenerateNewAddress':
      return { kind: 'RandomAddress', address: await vault.generateAddress(origin) };
    case 'ContentsListRequest': {
      const storeMs = await stream(request, context, vault.sources(origin), ({ address, dictText }) => [
        ContentsListBypass.toWire({ address, bytes: Buffer.from(dictText) }),
      ]);
      await throwIfSeriesLost(vault, origin);
      telemetry.record(origin, {
        ContentsEnumerate: 1,
        ContentsEnumerateLatency: performance.now() - exchange.receivedMs,
        ContentsEnumerateCeph: storeMs,
      });
      return { kind: 'EndOfContentsList' };
    }
  }
}

/** A list that damage has made incomplete ends with the error reply. `Vault.sources` does not tell of that. */
async function throwIfSeriesLost(vault: Vault, origin: Origin): Promise<void> {
  if (!(vault.store instanceof LocalStore)) return;
  const context = new QueryContext();
  await scanOfVault(vault, origin).table({ matchers: [] }, context.onLoss);
  context.throwIfIncomplete();
}

/** Sends the replies for each item, as fast as the client takes them. Returns how long it waited for the store. */
async function stream<Item>(
  { origin, exchange }: Request<unknown>,
  context: Context,
  items: AsyncIterable<Item> | Iterable<Item>,
  repliesFor: (item: Item) => Iterable<Uint8Array>,
): Promise<number> {
  const { slices } = context;
  await exchange.turn;
  if (slices.isOver) await slices.next();
  let storeMs = 0;
  let askedMs = performance.now();
  for await (const item of items) {
    storeMs += performance.now() - askedMs;
    for (const reply of repliesFor(item)) {
      context.stopping.throwIfAborted();
      checkGrant(context, exchange.peer, 'read', origin);
      await exchange.reply(reply);
      if (slices.isOver) await slices.next();
    }
    askedMs = performance.now();
  }
  return storeMs + performance.now() - askedMs;
}

/** Each part ends with the point that fills a burst. */
function* partsOf({ times, payloads }: PayloadColumn): Generator<PayloadColumn> {
  for (let start = 0, end = 0; start < times.length; start = end) {
    for (let bytes = 0; end < times.length && bytes < BURST_BYTES; end++) {
      bytes += RECORD_BYTES + (Array.isArray(payloads) ? payloads[end].length : 0);
    }
    yield { times: times.subarray(start, end), payloads: payloads.slice(start, end) };
  }
}

/** It is not checked yet. One byte too many shows that it is too long. */
function originOf(frames: Buffer[]): string {
  return frames[0].toString('latin1', 0, 9);
}

/** What all three share: checking the frames, the grant and the origin, and turning a failure into the error reply. */
function protocolOf<Body>(service: Responder<Body>, context: Context): Protocol {
  const { vault, monitor } = context;
  const errorReply = (error: unknown): Uint8Array => ErrorReply.toWire(reportFailure(context, service.name, error));
  /** As in the original, what is not understood gets no reply, since it may not be a request at all. */
  const decode = (frames: Buffer[]): Body | undefined => {
    try {
      if (frames.length === 2) return service.decode(frames[1], originOf(frames));
      throw new WireError('a request', `it has ${frames.length} frames, not an origin and a body`);
    } catch (error) {
      monitor.malformed(service.name, error);
      return undefined;
    }
  };

  return {
    refuse(frames, error) {
      const isRequest = frames.length === 2 || decode(frames) !== undefined;
      return isRequest ? [errorReply(error)] : undefined;
    },

    async answer(frames, exchange) {
      const body = decode(frames);
      if (body === undefined) return;
      monitor.request(service.name);
      const origin = originOf(frames);
      try {
        // The grant comes first, so that a client cannot find out which other origins there are.
        if (isOrigin(origin)) checkGrant(context, exchange.peer, service.needs(body), origin);
        if (isOrigin(origin) && vault.serves(origin)) return await service.answer({ origin, body, exchange }, context);
        monitor.refused(service.name, `The origin ${JSON.stringify(origin)} is not served here.`);
        for (const reply of service.refusal) await exchange.reply(reply);
      } catch (error) {
        if (!(error instanceof PeerGone)) await exchange.reply(errorReply(error));
      }
    },
  };
}

export function vaultaireProtocols(context: Context): Record<Service, Protocol> {
  return {
    write: withV1(protocolOf(write, context), context),
    read: protocolOf(read, context),
    contents: protocolOf(contents, context),
  };
}
