//   AgentID    | ASCII, NUL-padded to 64 B |
//   TeleMsg    | origin, NUL-padded to 8 B | type u64 | payload u64 |
//   TeleResp   | time u64 | AgentID | TeleMsg |
import { rangeError } from '../errors.js';
import { describeValue, lenientUtf8, utf8 } from '../text.js';
import { ORIGIN_BYTES, Origin } from './origin.js';
import { TimeStamp } from './timestamp.js';
import { tagOf } from './variant.js';
import { checkWord, pack, type Unpacker, unpack } from './wire.js';

export type TeleMsgUOM = 'Points' | 'Requests' | 'Milliseconds';

export const TeleMsgUOM = {
  Points: 'Points',
  Requests: 'Requests',
  Milliseconds: 'Milliseconds',
  show: (uom: TeleMsgUOM): string => (uom === 'Milliseconds' ? 'ms' : uom.toLowerCase()),
} as const;

// In the order of their numbers on the wire.
const TYPES = {
  WriterSimplePoints: ['writer-count-simple-point', 'Points'],
  WriterExtendedPoints: ['writer-count-extended-point', 'Points'],
  WriterRequest: ['writer-count-request', 'Requests'],
  WriterRequestLatency: ['writer-latency-request', 'Milliseconds'],
  WriterCephLatency: ['writer-latency-ceph', 'Milliseconds'],
  ReaderSimplePoints: ['reader-count-simple-point', 'Points'],
  ReaderExtendedPoints: ['reader-count-extended-point', 'Points'],
  ReaderRequest: ['reader-count-request', 'Requests'],
  ReaderRequestLatency: ['reader-latency-request', 'Milliseconds'],
  ReaderCephLatency: ['reader-latency-ceph', 'Milliseconds'],
  ContentsEnumerate: ['contents-count-enumerate', 'Requests'],
  ContentsUpdate: ['contents-count-update', 'Requests'],
  ContentsEnumerateLatency: ['contents-latency-enumerate', 'Milliseconds'],
  ContentsUpdateLatency: ['contents-latency-update', 'Milliseconds'],
  ContentsEnumerateCeph: ['contents-latency-ceph-enumerate', 'Milliseconds'],
  ContentsUpdateCeph: ['contents-latency-ceph-update', 'Milliseconds'],
} as const satisfies Record<string, [label: string, uom: TeleMsgUOM]>;

export type TeleMsgType = keyof typeof TYPES;

const TYPE_NAMES = Object.keys(TYPES) as readonly TeleMsgType[];
const LABEL_COLUMNS = 31;

export const TeleMsgType = {
  /** Every type, indexed by its number on the wire. */
  all: TYPE_NAMES,
  toWire: (type: TeleMsgType): Uint8Array => pack([BigInt(tagOf(TYPE_NAMES, type))]),
  fromWire: (bytes: Uint8Array): TeleMsgType => unpack(bytes, 'a telemetry type', takeType),
  show: (type: TeleMsgType): string => TYPES[type][0].padEnd(LABEL_COLUMNS),
};

export function msgTypeUOM(type: TeleMsgType): TeleMsgUOM {
  return TYPES[type][1];
}

/** The name of the daemon that sent some telemetry. */
export type AgentID = string & { readonly __brand: 'AgentID' };

export const agentIDLength = 64;

export function agentID(name: string): AgentID {
  if (name.length > agentIDLength || name.includes('\0') || utf8(name).length !== name.length) {
    throw rangeError(
      'BAD_AGENT_ID',
      `An agent id is up to 64 ASCII characters other than NUL, which ${describeValue(name)} is not.`,
    );
  }
  return name as AgentID;
}

export const AgentID = {
  toWire: (agent: AgentID): Uint8Array => padded(utf8(agentID(agent)), agentIDLength),
  fromWire: (bytes: Uint8Array): AgentID => unpack(bytes, 'an agent id', takeAgent),
  show: (agent: AgentID): string => agent,
};

export interface TeleMsg {
  readonly origin: Origin;
  readonly type: TeleMsgType;
  readonly payload: bigint;
}

export const TeleMsg = {
  toWire: ({ origin, type, payload }: TeleMsg): Uint8Array =>
    pack([
      padded(Origin.toWire(origin), ORIGIN_BYTES),
      TeleMsgType.toWire(type),
      checkWord(payload, 'A telemetry payload'),
    ]),
  fromWire: (bytes: Uint8Array): TeleMsg => unpack(bytes, 'a telemetry message', takeMessage),
  show: ({ origin, type, payload }: TeleMsg): string =>
    `${origin} ${TeleMsgType.show(type)} ${String(payload).padStart(8)} ${TeleMsgUOM.show(msgTypeUOM(type))}`,
};

export interface TeleResp {
  readonly time: TimeStamp;
  readonly agent: AgentID;
  readonly message: TeleMsg;
}

export const TeleResp = {
  toWire: ({ time, agent, message }: TeleResp): Uint8Array =>
    pack([TimeStamp.of(time), AgentID.toWire(agent), TeleMsg.toWire(message)]),
  fromWire: (bytes: Uint8Array): TeleResp =>
    unpack(bytes, 'a telemetry response', (fields) => ({
      time: fields.word() as TimeStamp,
      agent: takeAgent(fields),
      message: takeMessage(fields),
    })),
  show: ({ time, agent, message }: TeleResp): string => `${TimeStamp.show(time)} ${agent} ${TeleMsg.show(message)}`,
};

function padded(bytes: Uint8Array, length: number): Uint8Array {
  return pack([bytes, new Uint8Array(length - bytes.length)]);
}

function takePadded(fields: Unpacker, length: number): Uint8Array {
  const bytes = fields.bytes(length);
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

function takeType(fields: Unpacker): TeleMsgType {
  const number = fields.word();
  if (number >= TYPE_NAMES.length) throw fields.error(`no type has the number ${number}`);
  return TYPE_NAMES[Number(number)];
}

function takeAgent(fields: Unpacker): AgentID {
  const bytes = takePadded(fields, agentIDLength);
  if (bytes.some((byte) => byte > 0x7f)) throw fields.error('the agent id is not ASCII');
  return lenientUtf8.decode(bytes) as AgentID;
}

function takeMessage(fields: Unpacker): TeleMsg {
  return { origin: Origin.fromWire(takePadded(fields, ORIGIN_BYTES)), type: takeType(fields), payload: fields.word() };
}
