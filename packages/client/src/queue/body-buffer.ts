/**
 * Memory for the body of one batch after another. Each few megabytes of new buffers make V8 collect the host's whole
 * heap, so the same memory is used again wherever the last batch is known to be out of use.
 */
export class BodyBuffer {
  #bytes: Uint8Array | undefined;

  /** @param maxBytes The most that it keeps. 0 is for a transport that may keep its batches. */
  constructor(private readonly maxBytes: number) {}

  /** A copy of the parts, end to end. It may overwrite the last one. */
  join(parts: readonly Uint8Array[]): Uint8Array {
    const size = parts.reduce((sum, part) => sum + part.length, 0);
    if (size > this.maxBytes) return Buffer.concat(parts, size);
    if (!this.#bytes || this.#bytes.length < size)
      this.#bytes = Buffer.allocUnsafeSlow(Math.min(2 * size, this.maxBytes));
    let at = 0;
    for (const part of parts) {
      this.#bytes.set(part, at);
      at += part.length;
    }
    return this.#bytes.subarray(0, size);
  }

  /** Leaves the last body as it is, for whatever may still hold it. */
  abandon(): void {
    this.#bytes = undefined;
  }
}
