import { fstatSync } from 'node:fs';
import type { FileMapping } from '../disk.js';
import { BusGuard } from './bus-guard.js';
import { busHandlerCode } from './bus-handler.js';
import { type Libc, loadLibc, MAP_SHARED } from './libc.js';

let libc: Libc | undefined;

/**
 * Undefined unless the file can be mapped and guarded.
 * @param descriptor Gives the open file's descriptor, and throws once that is closed.
 */
export function mapFile(descriptor: () => number): FileMapping | undefined {
  const sizeBytes = fstatSync(descriptor()).size;
  const system = prepare();
  const address = system?.libc.mmap(sizeBytes, MAP_SHARED, descriptor());
  if (!system || address === undefined) return undefined;
  const { libc, guard } = system;
  let uncover = guard.cover(address, sizeBytes);
  if (!uncover) {
    libc.munmap(address, sizeBytes);
    return undefined;
  }
  return {
    bytes: new Uint8Array(libc.view(address, sizeBytes)),
    isIntact(): boolean {
      const { nlink, size } = fstatSync(descriptor());
      return nlink > 0 && size >= sizeBytes && guard.isInForce;
    },
    unmap(): void {
      if (!uncover) return;
      uncover();
      uncover = undefined;
      libc.munmap(address, sizeBytes);
    },
  };
}

function prepare(): { libc: Libc; guard: BusGuard } | undefined {
  const code = busHandlerCode();
  if (!code) return undefined;
  try {
    libc ??= loadLibc();
    const guard = BusGuard.get(libc, code);
    return guard && { libc, guard };
  } catch {
    // There is no addon, or the runtime allows no buffers outside its heap.
    return undefined;
  }
}
