/** After this long a large body is tried again, since the server's limit may have been raised. */
const MEMORY_MS = 600_000;
/** How far below a refused size the next try stays. */
const STEP = 0.75;

/** What a server's refusals have shown of the largest body that it takes. Sizes are before compression. */
export class SizeLimit {
  #takenBytes = 0;
  #refusedBytes = Number.POSITIVE_INFINITY;
  #refusedAtMs = 0;

  excludes(sizeBytes: number): boolean {
    if (performance.now() - this.#refusedAtMs > MEMORY_MS) this.#refusedBytes = Number.POSITIVE_INFINITY;
    return sizeBytes > Math.max(STEP * this.#refusedBytes, this.#takenBytes);
  }

  taken(sizeBytes: number): void {
    this.#takenBytes = Math.max(this.#takenBytes, sizeBytes);
  }

  refused(sizeBytes: number): void {
    // The limit has been lowered, or counts something else, such as compressed bytes.
    if (sizeBytes <= this.#takenBytes) this.#takenBytes = 0;
    this.#refusedBytes = Math.min(this.#refusedBytes, sizeBytes);
    this.#refusedAtMs = performance.now();
  }
}
