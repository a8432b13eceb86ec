/** How each type of column holds its values. */
export interface ColumnValues {
  float: Float64Array;
  integer: BigInt64Array;
  unsigned: BigUint64Array;
  /** 1 is true and 0 is false. */
  boolean: Uint8Array;
  /** Bytes, which need not be UTF-8. */
  string: Uint8Array[];
  /** 64 bits with no type: any pattern is kept exactly, NaNs too. */
  word: BigUint64Array;
}

export type ColumnType = keyof ColumnValues;

/** Points of one series, side by side: `values[i]` belongs to `times[i]`, in signed nanoseconds since 1970. */
export type Column<T extends ColumnType = ColumnType> = {
  [Type in T]: { readonly type: Type; readonly times: BigInt64Array; readonly values: ColumnValues[Type] };
}[T];

/** Points of one address as Vaultaire holds them: unsigned times, and payloads with no type. */
export interface PayloadColumn {
  readonly times: BigUint64Array;
  /** Words at a simple address, byte strings at an extended one. */
  readonly payloads: BigUint64Array | Uint8Array[];
}

/** Unix time in nanoseconds. Both ends are included. */
export interface TimeRange {
  readonly from: bigint;
  readonly to: bigint;
}
