import { DATA_BYTES, DATA_OFFSET, TABLE_OFFSET } from './bus-handler.js';
import { type Libc, MAP_PRIVATE_ANONYMOUS, PROT_READ_EXEC } from './libc.js';

const SIGBUS = 7;
/** `struct sigaction` in glibc and musl:  | handler u64 | mask 128 B | flags u32, padding | restorer u64 | */
const ACTION_BYTES = 152;
const FLAGS_OFFSET = 136;
const SA_SIGINFO_ONSTACK_RESTART = 0x4 | 0x0800_0000 | 0x1000_0000;
const PAGE_BYTES = 4096n;

const currentAction = Buffer.alloc(ACTION_BYTES);

/**
 * Touching a mapped page that its file no longer has, or that the disk cannot back, raises SIGBUS, which ends the
 * process. No check beforehand can rule that out, so ranges are put under a handler that turns them into plain memory.
 * The threads of a process share one handler, which stays for good.
 */
export class BusGuard {
  readonly #table: BigUint64Array;

  private constructor(
    private readonly libc: Libc,
    private readonly handler: bigint,
  ) {
    this.#table = new BigUint64Array(libc.view(handler + BigInt(DATA_OFFSET), DATA_BYTES), TABLE_OFFSET);
  }

  /** The guard that is in force, or else a new one. Undefined if the system forbids that. */
  static get(libc: Libc, code: Buffer): BusGuard | undefined {
    const current = currentHandler(libc);
    const isOurs =
      current > 1n && current % PAGE_BYTES === 0n && code.equals(new Uint8Array(libc.view(current, code.length)));
    const handler = isOurs ? current : install(libc, code);
    return handler === undefined ? undefined : new BusGuard(libc, handler);
  }

  /** False once the host has set a handler of its own, which may not pass the signal on. */
  get isInForce(): boolean {
    return currentHandler(this.libc) === this.handler;
  }

  /** Returns the way to stop guarding the range, or undefined if the table is full. */
  cover(address: bigint, sizeBytes: number): (() => void) | undefined {
    const table = this.#table;
    for (let at = 0; at < table.length; at += 2) {
      if (Atomics.compareExchange(table, at, 0n, address) !== 0n) continue;
      Atomics.store(table, at + 1, BigInt(sizeBytes));
      return () => {
        Atomics.store(table, at + 1, 0n);
        Atomics.store(table, at, 0n);
      };
    }
    return undefined;
  }
}

function currentHandler(libc: Libc): bigint {
  libc.sigaction(SIGBUS, null, currentAction);
  return currentAction.readBigUInt64LE(0);
}

function install(libc: Libc, code: Buffer): bigint | undefined {
  const block = libc.mmap(DATA_OFFSET + DATA_BYTES, MAP_PRIVATE_ANONYMOUS, -1);
  if (block === undefined) return undefined;
  const bytes = new Uint8Array(libc.view(block, DATA_OFFSET + DATA_BYTES));
  bytes.set(code);
  const action = Buffer.alloc(ACTION_BYTES);
  action.writeBigUInt64LE(block, 0);
  action.writeUInt32LE(SA_SIGINFO_ONSTACK_RESTART, FLAGS_OFFSET);
  const isInstalled =
    libc.mprotect(block, DATA_OFFSET, PROT_READ_EXEC) === 0 &&
    libc.sigaction(SIGBUS, action, bytes.subarray(DATA_OFFSET)) === 0;
  if (isInstalled) return block;
  libc.munmap(block, DATA_OFFSET + DATA_BYTES);
  return undefined;
}
