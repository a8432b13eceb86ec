// Copies a vault from a folder into a pool, or back. The source is only read, and may be in use.
import { type Logger, type Origin, originFor } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';
import { type Keep, LocalStore, type Store } from '@marquise/vault';
import { type CopyCounts, copyOrigin } from '@marquise/vault/internal';
import type { RadosStore } from './rados-store.js';

export interface MigrationOptions {
  /** Of `from` and `to`, one is the folder's path, and the other is what messages call the pool. */
  readonly from: string;
  readonly to: string;
  readonly direction: 'to-pool' | 'from-pool';
  /** The default is all that the source has. */
  readonly origins?: readonly string[];
  readonly logger?: Logger;
  openPool(options: { readOnly?: boolean; keep?: Keep }): Promise<RadosStore>;
}

export interface Migration {
  readonly origins: readonly Origin[];
  /** The names that origins were derived from. */
  readonly names: ReadonlyMap<Origin, string>;
  /** `totalBytes` is an estimate. */
  copy(origin: Origin, onProgress: (doneBytes: number, totalBytes: number) => void): Promise<CopyCounts>;
}

/** Opens both stores for as long as `work` runs. The target is not touched if the source lacks a named origin. */
export async function withMigration(
  options: MigrationOptions,
  work: (migration: Migration) => Promise<void>,
): Promise<void> {
  const { from, to, logger, openPool } = options;
  const opened: Store[] = [];
  const held = <S extends Store>(store: S): S => {
    opened.push(store);
    return store;
  };
  try {
    if (options.direction === 'from-pool') {
      const source = held(await openPool({ readOnly: true }));
      const origins = selectOrigins(await source.scanOrigins(), from, options.origins);
      const { keep } = source;
      const target = held(await LocalStore.open(to, { keep, logger }).catch(ifKeepDiffers(from, to, keep)));
      await work({
        origins,
        names: await source.names(),
        copy: copier(source, target, (origin) => source.sizeOf(origin)),
      });
    } else {
      const source = held(await LocalStore.open(from, { readOnly: true, logger }));
      const origins = selectOrigins(await source.origins(), from, options.origins);
      const { keep } = source;
      const target = held(await openPool({ keep }).catch(ifKeepDiffers(from, to, keep)));
      await work({
        origins,
        names: await source.names(),
        copy: copier(source, target, (origin) => planEpochs(source, target, origin)),
      });
    }
  } finally {
    await Promise.all(opened.map((store) => store.close()));
  }
}

/** `prepare` readies the target for an origin, and resolves with about how many bytes there are to copy. */
function copier(source: Store, target: Store, prepare: (origin: Origin) => Promise<number>): Migration['copy'] {
  return async (origin, onProgress) => {
    const totalBytes = await prepare(origin);
    return copyOrigin(source, target, origin, (doneBytes) => onProgress(doneBytes, totalBytes));
  };
}

function selectOrigins(present: Origin[], from: string, names?: readonly string[]): Origin[] {
  const missing = names?.find((name) => !present.includes(originFor(name)));
  if (missing === undefined) return names ? [...new Set(names.map(originFor))] : present;
  throw new Error(`${from} has no origin ${missing}. It has ${present.join(', ') || 'none'}.`);
}

function ifKeepDiffers(from: string, to: string, keep: Keep): (cause: unknown) => never {
  return (cause) => {
    if (codeOf(cause) !== 'KEEP_MISMATCH') throw cause;
    throw new Error(`${from} keeps the ${keep} write of a point, and ${to} does not. Copy to an empty one.`, { cause });
  };
}

/** A folder gives its points series by series, so without a plan nearly all would land in the pool's first epoch. */
async function planEpochs(source: Store, target: RadosStore, origin: Origin): Promise<number> {
  let sizeBytes = 0;
  async function* measured(): AsyncGenerator<Uint8Array> {
    for await (const body of source.bodies(origin)) {
      sizeBytes += body.length;
      yield body;
    }
  }
  await target.planFor(origin, measured());
  return sizeBytes;
}
