import { systemClock } from '@marquise/types';
import { cephError, closedPool, damagedObject, ERRNO } from '../errors.js';
import { type Access, type Found, persist, type Version } from '../objects.js';
import { Completions, type Outcome } from './completions.js';
import { type Connection, connect, noPool, type PoolAddress } from './connect.js';
import { offThread, type Pointer } from './library.js';
import { remove, type Step } from './steps.js';

/** Has a write to a full pool fail, where it would otherwise wait. */
const FULL_TRY = 64;
/** A failed comparison of bytes gives this, less the place of the first difference. */
const MISMATCH = -4095;
const CONFLICTS = new Set([ERRNO.EEXIST, ERRNO.ERANGE, ERRNO.EOVERFLOW]);
const POOL_NAME_BYTES = 4096;
/** What a read fills in: | object size u64 | bytes read u64 | bytes ... | */
const READ_HEADER_BYTES = 16;

/** The objects of one pool. No call blocks the event loop, and each ends by a deadline. */
export class Pool {
  readonly patience: Omit<Access, 'objects'>;
  readonly #completions: Completions;
  readonly #listings = new Set<Promise<unknown>>();
  #closing: Promise<void> | undefined;

  private constructor(
    private readonly connection: Connection,
    readonly name: string,
    timeoutMs: number,
  ) {
    this.patience = { clock: systemClock, timeoutMs, random: Math.random };
    this.#completions = new Completions(connection.rados, timeoutMs);
  }

  static async open(address: PoolAddress): Promise<Pool> {
    return new Pool(await connect(address), address.pool, address.timeoutMs);
  }

  get maxObjectBytes(): number {
    return this.connection.maxObjectBytes;
  }

  /** Undefined if there is no such object. With no length, it finds only the size and the version. */
  async read(name: string, offset = 0, length = 0): Promise<Found | undefined> {
    this.#checkOpen();
    const { rados, io } = this.connection;
    const op: Pointer = rados.create_read_op();
    // librados fills it in later, from another thread, so it cannot be memory of ours that may move or be collected.
    let memory = 0n;
    try {
      const { result, version } = await this.#completions.run(length, (completion) => {
        memory = rados.koffi.alloc('uint8_t', READ_HEADER_BYTES + length);
        rados.read_op_stat(op, memory, null, rados.sink);
        if (length > 0) rados.read_op_read(op, offset, length, memory + 16n, memory + 8n, rados.sink);
        return rados.aio_read_op_operate(op, io, completion, name, 0);
      });
      if (result === ERRNO.ENOENT) return this.#checkPoolExists();
      if (result < 0) throw cephError(`read ${name} in the pool ${this.name}`, result);
      const [sizeBytes, count] = Array.from(rados.koffi.decode(memory, 'uint64_t', 2), Number);
      if (count !== Math.max(0, Math.min(length, sizeBytes - offset))) {
        throw damagedObject(name, `it has ${sizeBytes} bytes, and a read of ${length} from ${offset} gave ${count}`);
      }
      const bytes = count > 0 ? rados.koffi.decode(memory + 16n, 'uint8_t', count) : new Uint8Array();
      return { sizeBytes, version, bytes };
    } finally {
      rados.release_read_op(op);
      if (memory) rados.koffi.free(memory);
    }
  }

  /**
   * Resolves with the object's new version once every copy has the change, or with undefined if a condition among the
   * steps did not hold. It waits while a lock that the steps ask for is taken. After a timeout, the change may still land.
   */
  async change(name: string, ...steps: Step[]): Promise<Version | undefined> {
    const { result, version } = await this.persist(name, async () => {
      const outcome = await this.#operate(name, steps);
      return outcome.result === ERRNO.EBUSY ? undefined : outcome;
    });
    if (result <= MISMATCH || CONFLICTS.has(result)) return undefined;
    if (result === ERRNO.ENOENT) this.#checkPoolExists();
    if (result < 0) throw cephError(`write ${name} in the pool ${this.name}`, result);
    return version;
  }

  /** As `change`, and says only whether it was made. */
  async write(name: string, ...steps: Step[]): Promise<boolean> {
    return (await this.change(name, ...steps)) !== undefined;
  }

  async delete(name: string): Promise<void> {
    const { result } = await this.#operate(name, [remove]);
    if (result < 0 && result !== ERRNO.ENOENT) throw cephError(`delete ${name} in the pool ${this.name}`, result);
  }

  /** Repeats an attempt on an object that others compete for, until it gives a result. */
  persist<T>(name: string, attempt: () => Promise<T | undefined>): Promise<T> {
    return persist(
      this.patience,
      name,
      attempt,
      ` To see who holds it, run "rados -p ${this.name} lock info ${name} lock".`,
    );
  }

  /** Calls `visit` with the name of every object, in no set order. */
  list(visit: (name: string) => void): Promise<void> {
    const listed = this.#list(visit).finally(() => this.#listings.delete(listed));
    this.#listings.add(listed);
    return listed;
  }

  /** Waits for the operations that are under way, since librados must outlive them. */
  close(): Promise<void> {
    const { rados, cluster, io } = this.connection;
    this.#closing ??= Promise.allSettled([this.#completions.idle(), ...this.#listings]).then(async () => {
      rados.ioctx_destroy(io);
      await offThread(rados.shutdown, cluster);
    });
    return this.#closing;
  }

  async #operate(name: string, steps: readonly Step[]): Promise<Outcome> {
    this.#checkOpen();
    const { rados, io } = this.connection;
    const op: Pointer = rados.create_write_op();
    const sizeBytes = steps.reduce((sum, step) => sum + (step.sizeBytes ?? 0), 0);
    try {
      return await this.#completions.run(sizeBytes, (completion) => {
        for (const step of steps) step.addTo(op, rados);
        return rados.aio_write_op_operate(op, io, completion, name, null, FULL_TRY);
      });
    } finally {
      rados.release_write_op(op);
    }
  }

  async #list(visit: (name: string) => void): Promise<void> {
    this.#checkOpen();
    const { rados, io } = this.connection;
    const made: Pointer[] = [0n];
    let result: number = rados.nobjects_list_open(io, made);
    if (result >= 0) {
      try {
        for (const name = ['']; result >= 0; this.#checkOpen()) {
          result = await offThread(rados.nobjects_list_next, made[0], name, null, null);
          if (result >= 0) visit(name[0]);
        }
      } finally {
        rados.nobjects_list_close(made[0]);
      }
    }
    if (result !== ERRNO.ENOENT) throw cephError(`list the pool ${this.name}`, result);
    this.#checkPoolExists();
  }

  /** In a pool that has been deleted, every object seems merely missing. This looks only at the client's own map. */
  #checkPoolExists(): undefined {
    this.#checkOpen();
    const { rados, io } = this.connection;
    if (rados.ioctx_get_pool_name(io, Buffer.allocUnsafe(POOL_NAME_BYTES), POOL_NAME_BYTES) < 0)
      throw noPool(this.name);
  }

  #checkOpen(): void {
    if (this.#closing) throw closedPool(this.name);
  }
}
