import type { Pacer } from '@marquise/types/internal';
import type { BinaryKey } from '../../format/keys.js';
import { walkKeys } from '../files/key-walk.js';
import type { ShardData } from '../shard-data.js';
import { Catalog } from './catalog.js';

/** Builds the catalog on first use, so that an engine that is only asked by key never pays for it. */
export class LazyCatalog {
  ifBuilt: Catalog | undefined;

  constructor(private readonly data: ShardData) {}

  /** Like the other methods, it must run between writes. */
  async obtain(pacer: Pacer): Promise<Catalog> {
    if (this.ifBuilt) return this.ifBuilt;
    const catalog = new Catalog();
    await this.#fill(catalog, pacer);
    this.ifBuilt = catalog;
    return catalog;
  }

  /** After files have come from outside. */
  async refresh(pacer: Pacer): Promise<void> {
    if (!this.ifBuilt) return;
    const deleted = this.data.store.files.flatMap((file) => Array.from(file.tombstones, ([key]) => key));
    await this.prune(deleted, pacer);
    await this.#fill(this.ifBuilt, pacer);
  }

  /** After a delete: drops those of the keys that have no points left. */
  async prune(keys: readonly BinaryKey[], pacer: Pacer): Promise<void> {
    if (!this.ifBuilt) return;
    for (const key of keys) {
      if (!(await this.data.hasPoints(key))) this.ifBuilt.remove(key);
      if (pacer.isDue) await pacer.pause();
    }
  }

  async #fill(catalog: Catalog, pacer: Pacer): Promise<void> {
    // Both lists are taken at once, since a snapshot may move keys from one to the other meanwhile.
    const { caches } = this.data;
    const { files } = this.data.store;
    for (const [key, places] of walkKeys(files)) {
      const intact = places.find(({ fileIndex }) => files[fileIndex].tombstones.rangesOf(key).length === 0);
      const type = intact
        ? files[intact.fileIndex].reader.index.typeAt(intact.position)
        : (await this.data.hasPoints(key)) && this.data.typeOf(key);
      if (type) catalog.add(key, type);
      if (pacer.isDue) await pacer.pause();
    }
    for (const cache of caches) {
      for (const key of cache.table.keys) {
        const type = cache.typeOf(key);
        if (type) catalog.add(key, type);
        if (pacer.isDue) await pacer.pause();
      }
    }
  }
}
