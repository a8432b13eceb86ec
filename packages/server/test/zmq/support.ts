// A server in this process, and bare ZeroMQ sockets to talk to it.

import { VaultaireClient } from '@marquise/transport-zmq';
import { ErrorReply, payloadToValue, servicePorts } from '@marquise/types';
import { Vault } from '@marquise/vault';
import { onTestFinished } from 'vitest';
import { Dealer } from 'zeromq';
import { Server } from '../../src/index.js';
import { collect, serverPort, tempFolder } from '../support/index.js';

export const hex = (bytes) => Buffer.from(bytes).toString('hex');
export const bytes = (text) => Buffer.from(text, 'hex');
/** A loaded machine must not look like a server that is away. */
export const PATIENT = { connectTimeoutMs: 60_000, replyTimeoutMs: 60_000 };

export async function openVault(options = {}) {
  const vault = await Vault.open(tempFolder(), options);
  onTestFinished(() => vault.close());
  return vault;
}

export async function serve({ vault = undefined, port = undefined, ...options } = {}) {
  vault ??= await openVault();
  port ??= await serverPort();
  const log = [];
  const keep = (line) => log.push(line);
  const server = await Server.start(vault, { port, logger: { info: keep, warn: keep, error: keep }, ...options });
  onTestFinished(() => server.close());
  return { server, vault, port, log, url: server.url };
}

export function closing(thing) {
  onTestFinished(() => thing.close());
  return thing;
}

export function vaultaire(url, origin, options = {}) {
  return closing(new VaultaireClient(url, origin, { ...PATIENT, ...options }));
}

/** A bare socket. `receive` gives the frames of the next reply in hex. */
export function dial(port, service, { curve = undefined, ...options } = {}) {
  const keys = curve && {
    curvePublicKey: curve.publicKey,
    curveSecretKey: curve.secretKey,
    curveServerKey: curve.serverKey,
  };
  const socket = new Dealer({ linger: 0, sendHighWaterMark: 0, ...keys, ...options });
  const close = () => socket.closed || socket.close();
  onTestFinished(() => void close());
  socket.connect(`tcp://127.0.0.1:${servicePorts(port)[service]}`);
  const send = (...frames) => socket.send(frames);
  const receive = async () => (await socket.receive()).map(hex);
  return { socket, send, receive, close, ask: (...frames) => send(...frames).then(receive) };
}

export function errorIn([reply]) {
  return ErrorReply.fromWire(bytes(reply));
}

/** Every point of an origin that has tags. */
export async function stored(vault, origin) {
  const points = [];
  for (const { address, tags, kind } of await collect(vault.sources(origin))) {
    for await (const { times, payloads } of vault.points(origin, address)) {
      for (const [at, time] of times.entries())
        points.push({ tags, time, kind, value: payloadToValue(kind, payloads[at]) });
    }
  }
  return points;
}

function field(key, content) {
  const length = [];
  let rest = content.length;
  for (; rest > 127; rest >>= 7) length.push(0x80 | (rest & 127));
  return Buffer.concat([Buffer.of(key, ...length, rest), content]);
}

/** A protobuf DataBurst of increments, small ints and texts. */
export function dataBurst(points) {
  const frames = points.map(({ origin, tags = {}, time = 1n, value = undefined }) => {
    const pairs = Object.entries(tags).map(([key, text]) =>
      field(0x0a, Buffer.concat([field(0x0a, Buffer.from(key)), field(0x12, Buffer.from(text))])),
    );
    const stamp = Buffer.alloc(9, 0x11);
    stamp.writeBigUInt64LE(time, 1);
    const rest =
      typeof value === 'string'
        ? [Buffer.of(0x18, 3), field(0x32, Buffer.from(value))]
        : [value === undefined ? Buffer.of(0x18, 0) : Buffer.of(0x18, 1, 0x20, value)];
    return field(0x0a, Buffer.concat([...pairs, stamp, ...rest, field(0x42, Buffer.from(origin))]));
  });
  return Buffer.concat(frames);
}

/** A libmarquise 1 payload, whose LZ4 block is all literals. */
export function v1Payload(burst, claimedBytes = burst.length) {
  const extra = burst.length - 15;
  const token = extra < 0 ? [burst.length << 4] : [0xf0, ...Array(Math.floor(extra / 255)).fill(255), extra % 255];
  const header = Buffer.alloc(8);
  header.writeUInt32LE(claimedBytes);
  header.writeUInt32LE(token.length + burst.length, 4);
  return Buffer.concat([header, Buffer.from(token), burst]);
}
