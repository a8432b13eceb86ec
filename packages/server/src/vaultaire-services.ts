// The three services of Vaultaire's protocol. A request is two frames, origin and body; a reply is one frame.
import {
  ContentsListBypass,
  ContentsOperation,
  ContentsResponse,
  codeOf,
  columnToBurst,
  ErrorReply,
  isAddressExtended,
  isOrigin,
  messageOf,
  type Origin,
  ReadRequest,
  ReadStream,
  type Service,
  WireError,
  WriteResult,
} from '@marquise/types';
import type { Vault } from '@marquise/vault';
import type { Monitor } from './monitor.js';
import { type Exchange, type Handler, PeerGone } from './router.js';

/** Keeps what ZeroMQ queues for a slow reader small. */
const BURST_POINTS = 4096;

export interface Context {
  readonly vault: Vault;
  readonly monitor: Monitor;
  readonly stopping: AbortSignal;
}

interface Request<Body> {
  readonly origin: Origin;
  readonly body: Body;
  readonly exchange: Exchange;
  readonly next: () => void;
}

interface Responder<Body> {
  readonly name: Service;
  readonly decode: (body: Uint8Array) => Body;
  /** The replies to a request for an origin that is not served. */
  readonly refusal: readonly Uint8Array[];
  answer(request: Request<Body>, context: Context): Promise<void>;
}

const write: Responder<Uint8Array> = {
  name: 'write',
  // The vault checks the body, and a cut one gets the error reply.
  decode: (body) => body,
  refusal: [WriteResult.toWire({ kind: 'InvalidWriteOrigin' })],
  async answer({ origin, body, exchange, next }, { vault, monitor }) {
    const stored = vault.write(origin, body);
    next();
    monitor.stored(await stored);
    await exchange.reply(WriteResult.toWire({ kind: 'OnDisk' }));
  },
};

const END_OF_STREAM = ReadStream.toWire({ kind: 'EndOfStream' });

const read: Responder<ReadRequest> = {
  name: 'read',
  decode: ReadRequest.fromWire,
  // The original sends both, and old clients may count on the second.
  refusal: [ReadStream.toWire({ kind: 'InvalidReadOrigin' }), END_OF_STREAM],
  async answer({ origin, body: { kind, address, start, end }, exchange }, { vault, stopping }) {
    const isExtended = isAddressExtended(address);
    // A simple read of an extended address, or the reverse, has no points.
    const columns =
      isExtended === (kind === 'ExtendedReadRequest') ? vault.points(origin, address, { from: start, to: end }) : [];
    for await (const { times, payloads } of columns) {
      for (let at = 0; at < times.length; at += BURST_POINTS) {
        stopping.throwIfAborted();
        const burst = columnToBurst(address, {
          times: times.subarray(at, at + BURST_POINTS),
          payloads: payloads.slice(at, at + BURST_POINTS),
        });
        await exchange.reply(ReadStream.toWire({ kind: isExtended ? 'ExtendedStream' : 'SimpleStream', burst }));
      }
    }
    await exchange.reply(END_OF_STREAM);
  },
};

const contents: Responder<ContentsOperation> = {
  name: 'contents',
  decode: ContentsOperation.fromWire,
  refusal: [ContentsResponse.toWire({ kind: 'InvalidContentsOrigin' })],
  async answer({ origin, body, exchange, next }, { vault, stopping }) {
    const reply = (response: ContentsResponse): Promise<void> => exchange.reply(ContentsResponse.toWire(response));
    if ('dict' in body) {
      const isUpdate = body.kind === 'UpdateSourceTag';
      const changed = isUpdate
        ? vault.updateSource(origin, body.address, body.dict)
        : vault.removeSource(origin, body.address, body.dict);
      next();
      await changed;
      return reply({ kind: isUpdate ? 'UpdateSuccess' : 'RemoveSuccess' });
    }
    if (body.kind === 'GenerateNewAddress')
      return reply({ kind: 'RandomAddress', address: await vault.generateAddress(origin) });

    await exchange.turn;
    for await (const { address, dictText } of vault.sources(origin)) {
      stopping.throwIfAborted();
      await exchange.reply(ContentsListBypass.toWire({ address, bytes: Buffer.from(dictText) }));
    }
    return reply({ kind: 'EndOfContentsList' });
  },
};

/** What all three share: checking the frames and the origin, and turning a failure into the error reply. */
function handlerFor<Body>(service: Responder<Body>, context: Context): Handler {
  const { vault, monitor, stopping } = context;
  return async (frames, exchange, next) => {
    let body: Body;
    try {
      if (frames.length !== 2)
        throw new WireError('a request', `it has ${frames.length} frames, not an origin and a body`);
      body = service.decode(frames[1]);
    } catch (error) {
      // As in the original there is no reply, since what was not understood may not be a request at all.
      return monitor.malformed(service.name, error);
    }
    monitor.request(service.name);

    const origin = Buffer.from(frames[0].subarray(0, 9)).toString('latin1');
    if (!isOrigin(origin) || !vault.serves(origin)) {
      monitor.refused(service.name, origin);
      for (const reply of service.refusal) await exchange.reply(reply);
      return;
    }
    try {
      await service.answer({ origin, body, exchange, next }, context);
    } catch (error) {
      if (error instanceof PeerGone) return;
      const isMalformed = service.name === 'write' && codeOf(error) === 'BAD_WIRE';
      if (isMalformed) monitor.malformed(service.name, error);
      else if (error !== stopping.reason) monitor.failed(service.name, error);
      await exchange.reply(
        ErrorReply.toWire({ failure: isMalformed ? 'never-acceptable' : 'try-again', message: messageOf(error) }),
      );
    }
  };
}

export function vaultaireHandlers(context: Context): Record<Service, Handler> {
  return {
    write: handlerFor(write, context),
    read: handlerFor(read, context),
    contents: handlerFor(contents, context),
  };
}
