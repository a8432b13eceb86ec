const FIRST_CHUNK_BYTES = 16 * 1024;
const MAX_CHUNK_BYTES = 1 << 20;

/** Collects many small pieces in a few buffers, and never copies one to grow. */
export class ChunkList {
  /** The buffer that the last `reserve` pointed into. */
  chunk: Buffer = Buffer.alloc(0);
  sizeBytes = 0;
  #used = 0;
  #full: Buffer[] = [];

  /** Makes room for a piece in `chunk`, and returns its offset there. The caller must fill all of it. */
  reserve(sizeBytes: number): number {
    if (this.#used + sizeBytes > this.chunk.length) {
      const usual = Math.min(Math.max(FIRST_CHUNK_BYTES, this.sizeBytes), MAX_CHUNK_BYTES);
      this.#seal();
      this.chunk = Buffer.allocUnsafe(Math.max(sizeBytes, usual));
    }
    this.sizeBytes += sizeBytes;
    this.#used += sizeBytes;
    return this.#used - sizeBytes;
  }

  append(bytes: Uint8Array): void {
    const at = this.reserve(bytes.length);
    this.chunk.set(bytes, at);
  }

  /** Hands over all that was collected, and starts again. */
  take(): Buffer[] {
    this.#seal();
    const chunks = this.#full;
    this.#full = [];
    this.sizeBytes = 0;
    return chunks;
  }

  #seal(): void {
    if (this.#used > 0) this.#full.push(this.chunk.subarray(0, this.#used));
    this.chunk = this.chunk.subarray(this.#used);
    this.#used = 0;
  }
}
