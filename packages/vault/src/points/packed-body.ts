// A Vaultaire write body in about half the bytes, for the log: the system's work on a byte costs more than leaving it out.
//
//   body   | size when unpacked u32 | point ... |                                      integers are little-endian
//   point  | head u8 | address u64 or its place u16 | the halves that the head names, u32 each | the bytes of a text |
//
// A half of the time that is left out is that of the point before, and one of the payload is 0. An address has the place
// that its bits 1 to 12 give, and is left out if it was the last to be there. Each body starts afresh.
import { RECORD_BYTES } from '@marquise/types';
import { viewOf } from '@marquise/types/internal';

const [ADDRESS, TIME_LOW, TIME_HIGH, PAYLOAD_LOW, PAYLOAD_HIGH] = [1, 2, 4, 8, 16];
const PLACES = 4096;
const MAX_SHARED_BYTES = 512 * 1024;

/** By place: the halves of an address. */
const addresses = new Int32Array(2 * PLACES);
/** By place: the serial of the body that put it there. Clearing the places would cost a small write more than all else. */
const serials = new Float64Array(PLACES);
let lastSerial = 0;
let shared = new Uint8Array(0);

/** Takes a body that is known to be whole. The result is good until the next call. */
export function packBody(body: Uint8Array): Uint8Array {
  const room = roomFor(4 + body.length + Math.ceil(body.length / RECORD_BYTES));
  return room.subarray(0, pack(body, room));
}

function roomFor(sizeBytes: number): Uint8Array {
  if (sizeBytes > MAX_SHARED_BYTES) return new Uint8Array(sizeBytes);
  if (sizeBytes > shared.length) shared = new Uint8Array(Math.min(2 * sizeBytes, MAX_SHARED_BYTES));
  return shared;
}

/** Returns the size. Each half is written, and then kept or not, so that there is no branch to mispredict. */
function pack(body: Uint8Array, room: Uint8Array): number {
  const input = viewOf(body);
  const out = viewOf(room);
  const serial = ++lastSerial;
  out.setUint32(0, body.length, true);
  let to = 4;
  for (let at = 0, lastLow = 0, lastHigh = 0; at < body.length; at += RECORD_BYTES) {
    const headAt = to++;
    const low = input.getInt32(at, true);
    const high = input.getInt32(at + 4, true);
    const place = (low >>> 1) & (PLACES - 1);
    let head = 0;
    if (serials[place] === serial && addresses[2 * place] === low && addresses[2 * place + 1] === high) {
      out.setUint16(to, place, true);
      to += 2;
    } else {
      serials[place] = serial;
      addresses[2 * place] = low;
      addresses[2 * place + 1] = high;
      out.setInt32(to, low, true);
      out.setInt32(to + 4, high, true);
      to += 8;
      head = ADDRESS;
    }
    const timeLow = input.getInt32(at + 8, true);
    const timeHigh = input.getInt32(at + 12, true);
    const payloadLow = input.getInt32(at + 16, true);
    const payloadHigh = input.getInt32(at + 20, true);
    const hasTimeLow = isSet(timeLow ^ lastLow);
    const hasTimeHigh = isSet(timeHigh ^ lastHigh);
    const hasPayloadLow = isSet(payloadLow);
    const hasPayloadHigh = isSet(payloadHigh);
    out.setInt32(to, timeLow, true);
    to += 4 * hasTimeLow;
    out.setInt32(to, timeHigh, true);
    to += 4 * hasTimeHigh;
    out.setInt32(to, payloadLow, true);
    to += 4 * hasPayloadLow;
    out.setInt32(to, payloadHigh, true);
    to += 4 * hasPayloadHigh;
    room[headAt] =
      head |
      (hasTimeLow * TIME_LOW) |
      (hasTimeHigh * TIME_HIGH) |
      (hasPayloadLow * PAYLOAD_LOW) |
      (hasPayloadHigh * PAYLOAD_HIGH);
    lastLow = timeLow;
    lastHigh = timeHigh;
    if (low & 1) {
      room.set(body.subarray(at + RECORD_BYTES, at + RECORD_BYTES + payloadLow), to);
      at += payloadLow;
      to += payloadLow;
    }
  }
  return to;
}

/** 1 unless the half is 0. */
function isSet(half: number): number {
  return (half | (0 - half)) >>> 31;
}

export function unpackBody(packed: Uint8Array): Uint8Array {
  const input = viewOf(packed);
  const body = new Uint8Array(input.getUint32(0, true));
  const out = viewOf(body);
  let at = 4;
  const next = (): number => {
    at += 4;
    return input.getInt32(at - 4, true);
  };
  for (let to = 0, timeLow = 0, timeHigh = 0; to < body.length; to += RECORD_BYTES) {
    const head = packed[at++];
    const place = (input.getUint16(at, true) >>> (head & ADDRESS)) & (PLACES - 1);
    if (head & ADDRESS) {
      addresses[2 * place] = next();
      addresses[2 * place + 1] = next();
    } else at += 2;
    if (head & TIME_LOW) timeLow = next();
    if (head & TIME_HIGH) timeHigh = next();
    const payloadLow = head & PAYLOAD_LOW ? next() : 0;
    out.setInt32(to, addresses[2 * place], true);
    out.setInt32(to + 4, addresses[2 * place + 1], true);
    out.setInt32(to + 8, timeLow, true);
    out.setInt32(to + 12, timeHigh, true);
    out.setInt32(to + 16, payloadLow, true);
    out.setInt32(to + 20, head & PAYLOAD_HIGH ? next() : 0, true);
    if (addresses[2 * place] & 1) {
      body.set(packed.subarray(at, at + payloadLow), to + RECORD_BYTES);
      at += payloadLow;
      to += payloadLow;
    }
  }
  return body;
}
