// The seam to an object store. But for `append`, it asks nothing that S3 does not offer.
import { type Clock, MarquiseError } from '@marquise/types';

const FIRST_READ_BYTES = 64 * 1024;
const LONGEST_RETRY_MS = 25;

/** Changes with every change to an object. */
export type Version = bigint;

/** An object at one instant. */
export interface Found {
  readonly sizeBytes: number;
  readonly version: Version;
  /** The part that was asked for, as far as the object reaches. */
  readonly bytes: Uint8Array;
}

/**
 * Each call takes effect at one instant, and a change is durable once it resolves. A change that rejects may have been
 * made, or may yet be made at any later time. One that resolves with undefined will not be made from then on, but it too
 * may have been: if an answer is lost the call is sent again, and an OSD remembers only its last few thousand changes.
 */
export interface Objects {
  /** What messages call the pool. */
  readonly name: string;
  /** Undefined if there is no such object. */
  read(name: string, offset: number, length: number): Promise<Found | undefined>;
  put(name: string, bytes: Uint8Array): Promise<void>;
  /** Replaces an object if it has this version, or with no version makes it if it is missing. */
  swap(name: string, bytes: Uint8Array, version: Version | undefined): Promise<Version | undefined>;
  /** Adds to an object if it has this version. */
  append(name: string, bytes: Uint8Array, version: Version): Promise<Version | undefined>;
  /** A missing object is no error. */
  delete(name: string): Promise<void>;
  /** Calls back with every name, in no set order. There may be more than fit in memory. It ends if `visit` throws. */
  list(visit: (name: string) => void): Promise<void>;
  close(): Promise<void>;
}

/** Objects, and how long to compete for one. */
export interface Access {
  readonly objects: Objects;
  readonly clock: Clock;
  readonly timeoutMs: number;
  readonly random: () => number;
}

/** An object from `offset` to its end, as it was at one instant. */
export async function readRest(objects: Objects, name: string, offset = 0): Promise<Found | undefined> {
  for (let length = FIRST_READ_BYTES; ; ) {
    const found = await objects.read(name, offset, length);
    if (!found || found.sizeBytes <= offset + length) return found;
    length = Math.ceil(1.25 * (found.sizeBytes - offset));
  }
}

/** Repeats an attempt on an object that others compete for, until it gives a result. */
export async function persist<T>(
  { clock, timeoutMs, random }: Omit<Access, 'objects'>,
  name: string,
  attempt: () => Promise<T | undefined>,
  remedy = '',
): Promise<T> {
  const startMs = clock.monotonic();
  for (let failures = 0; ; failures++) {
    const result = await attempt();
    if (result !== undefined) return result;
    // The second try is owed even if the first, which may only have found our knowledge stale, was slow.
    if (failures === 0) continue;
    if (clock.monotonic() - startMs > timeoutMs) {
      throw new MarquiseError(
        'OBJECT_BUSY',
        `Another client has kept ${name} locked or busy for ${timeoutMs} ms. Try again.${remedy}`,
      );
    }
    const delayMs = random() * Math.min(2 ** failures, LONGEST_RETRY_MS);
    await new Promise<void>((resolve) => clock.after(delayMs, resolve, { keepAlive: true }));
  }
}

/** Replaces a small object with what `change` makes of it, unless that is undefined. It may be called more than once. */
export async function update(
  access: Access,
  name: string,
  change: (bytes: Uint8Array | undefined) => Uint8Array | undefined,
): Promise<void> {
  await persist(access, name, async () => {
    const found = await readRest(access.objects, name);
    const bytes = change(found?.bytes);
    return bytes ? access.objects.swap(name, bytes, found?.version) : true;
  });
}

export function encodeJson(value: unknown): Uint8Array {
  return Buffer.from(`${JSON.stringify(value)}\n`);
}

/** The fields of a JSON object, or none if the bytes are anything else. */
export function fieldsOf(bytes: Uint8Array | undefined): Record<string, unknown> {
  try {
    return { ...JSON.parse(new TextDecoder().decode(bytes)) };
  } catch {
    return {};
  }
}
