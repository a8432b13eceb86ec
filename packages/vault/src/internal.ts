// For Marquise's own stores and programs. It may change in any release.

export { type CopyCounts, copyOrigin } from './copy-origin.js';
export { findSeriesToDelete } from './deletion.js';
export { pacerOf } from './files/context.js';
export { type Damage, describeDamage, errorOf, LOST_TAGS } from './files/damage.js';
export { type IndexedStore, scanOf } from './indexed-store.js';
export { bodiesOf, pointsOf } from './local/streams.js';
export { problemOf } from './local/verify.js';
export { mergeMetadata, metadataOfRows, rowsOfMetadata } from './metadata.js';
export { AddressWalk } from './points/address-walk.js';
export type { FilePart } from './points/file-cursor.js';
export { decodeIndex, type Section } from './points/file-index.js';
export { FileWriter } from './points/file-writer.js';
export { weeksOf, writeMemtable } from './points/flush.js';
export { MemoryCursors } from './points/memory-cursors.js';
export { Memtable } from './points/memtable.js';
export { allocatePage, Page } from './points/page.js';
export { PagedFile } from './points/paged-file.js';
export { PartsCursor } from './points/shard-cursor.js';
export { Tombstone } from './points/tombstone.js';
export { verifyPage } from './points/verify-shard.js';
export { chooseWindow, overlaps, type Window, windowOf } from './points/windows.js';
export type { TimeKeeper, TrustedTime } from './retention.js';
export { writeDicts } from './series/archive.js';
export { TableLoader, writeTable } from './series/checkpoint.js';
export { scanOfVault } from './vault.js';
