// Each request of the protocol, with the replies that may follow it.
import {
  type Address,
  burstToColumn,
  ContentsOperation,
  ContentsResponse,
  failureOf,
  isAddressExtended,
  type Origin,
  type PayloadColumn,
  ReadRequest,
  ReadStream,
  Source,
  type TimeRange,
  TimeStamp,
  TransportError,
  WriteResult,
} from '@marquise/types';
import type { Connection } from './connection.js';

/** An original server drops replies once 1000 wait for one client. */
const REQUESTS_IN_FLIGHT = 500;

type Signal = AbortSignal | undefined;

function unknownOrigin(connection: Connection, origin: Origin): TransportError {
  return new TransportError(
    'forbidden',
    `${connection.endpoint} does not know the origin ${origin}. Use another origin, or add this one to the server's --origins.`,
  );
}

export async function writeBody(
  connection: Connection,
  origin: Origin,
  body: Uint8Array,
  signal: Signal,
): Promise<void> {
  await connection.send(origin, body);
  if (WriteResult.fromWire(await connection.receive(signal)).kind !== 'OnDisk') throw unknownOrigin(connection, origin);
}

export async function* readPoints(
  connection: Connection,
  origin: Origin,
  address: Address,
  range: TimeRange,
  signal: Signal,
): AsyncGenerator<PayloadColumn> {
  const kind = isAddressExtended(address) ? 'ExtendedReadRequest' : 'SimpleReadRequest';
  await connection.send(
    origin,
    ReadRequest.toWire({ kind, address, start: TimeStamp.of(range.from), end: TimeStamp.of(range.to) }),
  );
  for (;;) {
    const reply = ReadStream.fromWire(await connection.receive(signal));
    if (reply.kind === 'EndOfStream') return;
    if (!('burst' in reply)) throw unknownOrigin(connection, origin);
    if (reply.burst.length > 0) yield burstToColumn(address, reply.burst);
  }
}

function decodeContents(connection: Connection, origin: Origin, bytes: Uint8Array): ContentsResponse {
  const reply = ContentsResponse.fromWire(bytes);
  if (reply.kind === 'InvalidContentsOrigin') throw unknownOrigin(connection, origin);
  return reply;
}

async function receiveContents(connection: Connection, origin: Origin, signal: Signal): Promise<ContentsResponse> {
  return decodeContents(connection, origin, await connection.receive(signal));
}

export function checkContentsReply(connection: Connection, origin: Origin, bytes: Uint8Array, expected: string): void {
  const { kind } = decodeContents(connection, origin, bytes);
  if (kind !== expected) throw connection.unexpected(`${kind} in place of ${expected}`);
}

export function sendChange(
  connection: Connection,
  origin: Origin,
  kind: 'UpdateSourceTag' | 'RemoveSourceTag',
  { address, dict }: Pick<Source, 'address' | 'dict'>,
): Promise<void> {
  return connection.send(origin, ContentsOperation.toWire({ kind, address, dict }));
}

export async function* listSources(connection: Connection, origin: Origin, signal: Signal): AsyncGenerator<Source> {
  await connection.send(origin, ContentsOperation.toWire({ kind: 'ContentsListRequest' }));
  for (;;) {
    const reply = await receiveContents(connection, origin, signal);
    if (reply.kind === 'EndOfContentsList') return;
    if (reply.kind !== 'ContentsListEntry') throw connection.unexpected(`${reply.kind} in a listing`);
    yield Source.at(reply.address, reply.dict);
  }
}

export async function generateAddress(connection: Connection, origin: Origin, signal: Signal): Promise<Address> {
  await connection.send(origin, ContentsOperation.toWire({ kind: 'GenerateNewAddress' }));
  const reply = await receiveContents(connection, origin, signal);
  if (reply.kind !== 'RandomAddress') throw connection.unexpected(`${reply.kind} in place of an address`);
  return reply.address;
}

/**
 * Sends many changes before it waits, so that the server can cover them with one fsync.
 * Returns those that the server will never take, such as one series too many, each with the reason.
 */
export async function changeSources(
  connection: Connection,
  origin: Origin,
  kind: 'UpdateSourceTag' | 'RemoveSourceTag',
  sources: readonly Pick<Source, 'address' | 'dict'>[],
  signal: Signal,
): Promise<Map<Address, Error>> {
  const success = kind === 'UpdateSourceTag' ? 'UpdateSuccess' : 'RemoveSuccess';
  const refusals = new Map<Address, Error>();
  for (let sent = 0, answered = 0; answered < sources.length; answered++) {
    for (; sent < Math.min(sources.length, answered + REQUESTS_IN_FLIGHT); sent++) {
      await sendChange(connection, origin, kind, sources[sent]);
    }
    try {
      checkContentsReply(connection, origin, await connection.receive(signal), success);
    } catch (error) {
      if (failureOf(error) !== 'never-acceptable') throw error;
      refusals.set(sources[answered].address, error as Error);
    }
  }
  return refusals;
}
