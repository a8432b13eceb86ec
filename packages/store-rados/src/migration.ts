// Copies a vault between a folder and a pool, or between two pools. The source is only read, and may be in use.
import { type Logger, type Origin, originFor } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';
import { type Keep, LocalStore, type Store } from '@marquise/vault';
import { type CopyCounts, copyOrigin } from '@marquise/vault/internal';
import { RadosStore } from './rados-store.js';

/** A folder's path, or else what messages call a pool and the way to open it. */
export interface Place {
  readonly name: string;
  openPool?(options: { readOnly?: boolean; keep?: Keep }): Promise<RadosStore>;
}

export interface MigrationOptions {
  readonly from: Place;
  readonly to: Place;
  /** The default is all that the source has. */
  readonly origins?: readonly string[];
  readonly logger?: Logger;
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
  const { from, to, logger } = options;
  const opened: Store[] = [];
  const open = async (
    { name, openPool }: Place,
    how: { readOnly?: boolean; keep?: Keep },
  ): Promise<RadosStore | LocalStore> => {
    const store = await (openPool?.(how) ?? LocalStore.open(name, { ...how, logger }));
    opened.push(store);
    return store;
  };
  try {
    const source = await open(from, { readOnly: true });
    const present = await (source instanceof RadosStore ? source.scanOrigins() : source.origins());
    const origins = selectOrigins(present, from.name, options.origins);
    const target = await open(to, { keep: source.keep }).catch(ifKeepDiffers(from.name, to.name, source.keep));
    await work({
      origins,
      names: await source.names(),
      async copy(origin, onProgress) {
        const totalBytes = await prepare(source, target, origin);
        return copyOrigin(source, target, origin, (doneBytes) => onProgress(doneBytes, totalBytes));
      },
    });
    if (target instanceof RadosStore && !target.isAppendOnly) await target.compact();
  } finally {
    await Promise.all(opened.map((store) => store.close()));
  }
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

/**
 * Resolves with about how many bytes there are to copy. Points come series by series, so in Vaultaire's layout nearly
 * all would land in the first epoch, unless the epochs are planned first.
 */
async function prepare(source: Store, target: Store, origin: Origin): Promise<number> {
  const needsPlan = target instanceof RadosStore && target.layout === 'vaultaire';
  if (source instanceof RadosStore && !needsPlan) return source.bodyBytesOf(origin);
  let sizeBytes = 0;
  async function* measured(): AsyncGenerator<Uint8Array> {
    for await (const body of source.bodies(origin)) {
      sizeBytes += body.length;
      yield body;
    }
  }
  if (needsPlan) await target.planFor(origin, measured());
  else for await (const _ of measured());
  return sizeBytes;
}
