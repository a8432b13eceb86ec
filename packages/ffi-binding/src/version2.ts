// libmarquise 2: addressed points, appended to spool files that `marquise forward` sends on.
import { Address, MarquiseError } from '@marquise/types';
import { describeValue, rangeError } from '@marquise/types/internal';
import { type NativeTags, toBytes, toTags, toText, toUnsigned } from './arguments.js';
import { type LibraryOptions, libraryLoader, type Pointer, systemError } from './library.js';

const loadVersion2 = libraryLoader('libmarquise.so.2', {
  hashIdentifier: 'uint64_t marquise_hash_identifier(const uint8_t *bytes, size_t length)',
  init: 'void *marquise_init(const char *name)',
  shutdown: 'int marquise_shutdown(void *context)',
  sendSimple: 'int marquise_send_simple(void *context, uint64_t address, uint64_t time, uint64_t value)',
  sendExtended:
    'int marquise_send_extended(void *context, uint64_t address, uint64_t time, const uint8_t *bytes, size_t length)',
  newSource: 'void *marquise_new_source(const char **keys, const char **values, size_t count)',
  updateSource: 'int marquise_update_source(void *context, uint64_t address, void *source)',
  freeSource: 'void marquise_free_source(void *source)',
});

const NO_SPOOL = {
  ENOENT: 'The folder MARQUISE_SPOOL_DIR (default /var/spool/marquise) must exist and keep its folders.',
};

/** The simple address for a name, as the C library computes it. Text is hashed as UTF-8. */
export function hashIdentifier(name: Uint8Array | string, options: LibraryOptions = {}): Address {
  const bytes = toBytes(typeof name === 'string' ? Buffer.from(name) : name, 'A name that is not a string');
  // koffi returns a small result as a number.
  return Address.of(BigInt(loadVersion2(options).hashIdentifier(bytes, bytes.length)));
}

/** The library's context: the one writer of a namespace. Each call is a blocking write to a file, with no fsync. */
export class SpoolWriter implements Disposable {
  readonly #functions: ReturnType<typeof loadVersion2>;
  #handle: Pointer | null;

  constructor(namespace: string, options: LibraryOptions = {}) {
    // The library lets an empty one through, and then litters the spool's root.
    if (!/^[0-9A-Za-z]+$/.test(toText(namespace, 'The namespace')))
      throw rangeError('BAD_NAMESPACE', `A namespace is ASCII letters and digits, not ${describeValue(namespace)}.`);
    this.#functions = loadVersion2(options);
    this.#handle = this.#functions.init(namespace);
    if (this.#handle !== null) return;
    throw systemError('marquise_init', {
      ...NO_SPOOL,
      EAGAIN: `Another writer holds the namespace ${namespace}, or an earlier try in this process failed and kept its lock.`,
      EACCES: 'Both MARQUISE_SPOOL_DIR and MARQUISE_LOCK_DIR (default /var/run/marquise) must be writable.',
    });
  }

  /** The library clears bit 0 of the address. */
  sendSimple(address: bigint, time: bigint, value: bigint): void {
    const parameters = [...place(address, time), toUnsigned(value, 'A simple value')];
    check(this.#functions.sendSimple(this.#open(), ...parameters), 'marquise_send_simple');
  }

  /** The library sets bit 0 of the address. */
  sendExtended(address: bigint, time: bigint, value: Uint8Array): void {
    const bytes = toBytes(value, 'An extended value');
    const parameters = [...place(address, time), bytes, bytes.length];
    check(this.#functions.sendExtended(this.#open(), ...parameters), 'marquise_send_extended');
  }

  /** Gives an address its tags. The library skips tags that this writer has sent before, even for another address. */
  updateSource(address: bigint, tags: NativeTags): void {
    toUnsigned(address, 'The address');
    const [keys, values, count] = toTags(tags);
    // With none, the library reads memory that it never set.
    if (count === 0) throw rangeError('BAD_TAGS', 'A source needs at least one tag.');
    const context = this.#open();
    const source: Pointer | null = this.#functions.newSource(keys, values, count);
    if (source === null) throw systemError('marquise_new_source', { EINVAL: 'No tag may hold ":" or ",".' });
    try {
      check(this.#functions.updateSource(context, address, source), 'marquise_update_source');
    } finally {
      this.#functions.freeSource(source);
    }
  }

  /** Frees the namespace. A second call is harmless. */
  shutdown(): void {
    const handle = this.#handle;
    this.#handle = null;
    if (handle !== null) check(this.#functions.shutdown(handle), 'marquise_shutdown');
  }

  [Symbol.dispose](): void {
    this.shutdown();
  }

  #open(): Pointer {
    if (this.#handle === null) throw new MarquiseError('CLOSED', 'The spool writer is shut down. Make a new one.');
    return this.#handle;
  }
}

function place(address: bigint, time: bigint): bigint[] {
  return [toUnsigned(address, 'The address'), toUnsigned(time, 'The time')];
}

function check(result: number, syscall: string): void {
  if (result < 0) throw systemError(syscall, NO_SPOOL);
}
