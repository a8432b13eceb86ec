import { loadAddon } from '../../addon.js';

const PROT_READ_WRITE = 1 | 2;
export const PROT_READ_EXEC = 1 | 4;
export const MAP_SHARED = 1;
export const MAP_PRIVATE_ANONYMOUS = 2 | 0x20;

/** The calls of 64-bit Linux that mapping needs. */
export interface Libc {
  /** Undefined if it fails. */
  mmap(sizeBytes: number, flags: number, descriptor: number): bigint | undefined;
  munmap(address: bigint, sizeBytes: number): number;
  mprotect(address: bigint, sizeBytes: number, protection: number): number;
  sigaction(signal: number, action: Uint8Array | null, earlier: Uint8Array | null): number;
  view(address: bigint, sizeBytes: number): ArrayBuffer;
  /** Bun fails once this is collected. */
  readonly library: unknown;
}

/** Throws if koffi does not load. */
export function loadLibc(): Libc {
  const koffi = loadAddon<typeof import('koffi')>('koffi');
  const library = koffi.load(null);
  const mmap = library.func('intptr_t mmap(void *, size_t, int, int, int, int64_t)');
  return {
    mmap(sizeBytes, flags, descriptor): bigint | undefined {
      const address = BigInt(mmap(null, sizeBytes, PROT_READ_WRITE, flags, descriptor, 0));
      return address === -1n ? undefined : address;
    },
    munmap: library.func('int munmap(uintptr_t, size_t)'),
    mprotect: library.func('int mprotect(uintptr_t, size_t, int)'),
    sigaction: library.func('int sigaction(int, void *, void *)'),
    view: koffi.view,
    library,
  };
}
