import { ByteWriter } from '../binary/byte-writer.js';
import { BYTES, tagOf, VARINT } from './reader.js';

/** Protocol Buffers, written field by field. */
export class ProtobufWriter extends ByteWriter {
  /** A whole number from 0 to 2^53. */
  uintField(field: number, value: number): void {
    this.uvarint(tagOf(field, VARINT));
    this.uvarint(value);
  }

  textField(field: number, text: string): void {
    const bytes = Buffer.from(text);
    this.uvarint(tagOf(field, BYTES));
    this.uvarint(bytes.length);
    this.append(bytes);
  }

  /** Starts a message inside this one. Give what it returns to `prefixLength` at that message's end. */
  begin(field: number): number {
    this.uvarint(tagOf(field, BYTES));
    return this.length;
  }
}
