import { SerialQueue } from '@marquise/types/internal';

const BODY_BYTES = 2 ** 20;

interface Body {
  bytes: Buffer;
  length: number;
  points: number;
}

/** Encoded points, gathered into write bodies of about a mebibyte. */
export class PointQueue {
  size = 0;
  readonly #bodies: Body[] = [];
  /** The last body, until it is full or a drain has claimed it. */
  #open: Body | undefined;
  readonly #drains = new SerialQueue();

  add(record: Uint8Array): void {
    if (!this.#open || this.#open.length + record.length > BODY_BYTES) {
      this.#open = { bytes: Buffer.alloc(0), length: 0, points: 0 };
      this.#bodies.push(this.#open);
    }
    const body = this.#open;
    const end = body.length + record.length;
    if (end > body.bytes.length) body.bytes = Buffer.concat([body.bytes], Math.max(end, 2 * body.length));
    body.bytes.set(record, body.length);
    body.length = end;
    body.points++;
    this.size++;
  }

  /** Sends all that is queued by now, in order. A body leaves the queue only once `send` has resolved for it. */
  drain(send: (body: Uint8Array) => Promise<void>): Promise<void> {
    const due = new Set(this.#bodies);
    this.#open = undefined;
    return this.#drains.run(async () => {
      while (due.has(this.#bodies[0])) {
        const { bytes, length, points } = this.#bodies[0];
        await send(bytes.subarray(0, length));
        this.#bodies.shift();
        this.size -= points;
      }
    });
  }
}
