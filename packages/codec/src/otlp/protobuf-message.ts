import { BYTES, FIXED64, ProtobufReader, tagOf, VARINT } from '../protobuf/reader.js';
import type { Field, Message } from './message.js';

/** A range of the body. Nothing is decoded until it is asked for, so memory does not grow with the request. */
export class ProtobufMessage implements Message {
  private constructor(
    private readonly reader: ProtobufReader,
    private readonly start: number,
    private readonly end: number,
  ) {}

  static of(body: Uint8Array): Message {
    return new ProtobufMessage(new ProtobufReader(body, 'an OTLP metrics request'), 0, body.length);
  }

  child(field: Field): Message | undefined {
    return this.#seek(field, BYTES) ? this.#inner() : undefined;
  }

  *children(field: Field): Generator<Message> {
    for (let at = this.start; this.#seek(field, BYTES, at); ) {
      const child = this.#inner();
      at = child.end;
      yield child;
    }
  }

  text(field: Field): string | undefined {
    return this.#seek(field, BYTES) ? this.reader.text(this.end) : undefined;
  }

  base64(field: Field): string | undefined {
    if (!this.#seek(field, BYTES)) return undefined;
    const { start, end } = this.#inner();
    return this.reader.bytes.toString('base64', start, end);
  }

  small(field: Field): number | undefined {
    return this.#seek(field, VARINT) ? this.reader.int(this.end) : undefined;
  }

  int64(field: Field): bigint | undefined {
    if (!this.#seek(field, VARINT)) return undefined;
    const { reader } = this;
    const start = reader.at;
    reader.int(this.end);
    const digits = reader.bytes.subarray(start, reader.at);
    return BigInt.asIntN(
      64,
      digits.reduceRight((value, byte) => (value << 7n) | BigInt(byte & 0x7f), 0n),
    );
  }

  fixed64(field: Field): bigint | undefined {
    const { reader } = this;
    return this.#seek(field, FIXED64) ? reader.view.getBigUint64(reader.take(8, this.end), true) : undefined;
  }

  double(field: Field): number | undefined {
    const { reader } = this;
    return this.#seek(field, FIXED64) ? reader.view.getFloat64(reader.take(8, this.end), true) : undefined;
  }

  fixed64s(field: Field, limit: number): number[] {
    return this.#words(field, limit).map((at) => Number(this.reader.view.getBigUint64(at, true)));
  }

  doubles(field: Field, limit: number): number[] {
    return this.#words(field, limit).map((at) => this.reader.view.getFloat64(at, true));
  }

  /** The bytes from the first value to the last. */
  keyOf(field: Field): string {
    const { reader } = this;
    let [first, end] = [0, this.start];
    while (this.#seek(field, BYTES, end)) {
      first ||= reader.at;
      end = reader.endOf(this.end);
    }
    return first === 0 ? '' : reader.bytes.toString('latin1', first, end);
  }

  /** Where the words of a repeated field lie, packed or not. */
  #words([number]: Field, limit: number): number[] {
    const { reader, end } = this;
    const places: number[] = [];
    for (reader.at = this.start; reader.at < end && places.length < limit; ) {
      const tag = reader.uint(end);
      if (tag === tagOf(number, FIXED64)) places.push(reader.take(8, end));
      else if (tag === tagOf(number, BYTES)) {
        const listEnd = reader.endOf(end);
        while (reader.at < listEnd && places.length < limit) places.push(reader.take(8, listEnd));
      } else reader.skip(tag, end);
    }
    return places;
  }

  /** Leaves the reader on the next value of a field, if there is one. */
  #seek([number]: Field, wireType: number, from = this.start): boolean {
    const { reader, end } = this;
    for (reader.at = from; reader.at < end; ) {
      const tag = reader.uint(end);
      if (tag === tagOf(number, wireType)) return true;
      if (tag >>> 3 === number) throw reader.damaged(`field ${number} has the wrong type`);
      reader.skip(tag, end);
    }
    return false;
  }

  #inner(): ProtobufMessage {
    const end = this.reader.endOf(this.end);
    return new ProtobufMessage(this.reader, this.reader.at, end);
  }
}
