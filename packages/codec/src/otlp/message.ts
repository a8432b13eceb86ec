// One face for OTLP's two encodings.

/** A field's number in protobuf, and its name in JSON. */
export type Field = readonly [number: number, name: string];

/** A getter gives undefined for a field that is missing, and throws BAD_WIRE for one that cannot be read. */
export interface Message {
  child(field: Field): Message | undefined;
  children(field: Field): Iterable<Message>;
  text(field: Field): string | undefined;
  base64(field: Field): string | undefined;
  /** A bool, an enum or a uint32. */
  small(field: Field): number | undefined;
  int64(field: Field): bigint | undefined;
  /** The 64 bits of a fixed64 or an sfixed64, as an unsigned number. */
  fixed64(field: Field): bigint | undefined;
  double(field: Field): number | undefined;
  /** Both give at most `limit` numbers. */
  fixed64s(field: Field, limit: number): number[];
  doubles(field: Field, limit: number): number[];
  /** Text that is equal only for equal values of a repeated field, if that is cheaper than decoding them. */
  keyOf(field: Field): string | undefined;
}
