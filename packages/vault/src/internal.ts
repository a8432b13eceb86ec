// For Marquise's own stores and programs. It may change in any release.

export { type CopyCounts, copyOrigin } from './copy-origin.js';
export { findSeriesToDelete } from './deletion.js';
export type { IndexedStore } from './indexed-store.js';
export { OriginIndex } from './origin-index.js';
export { scanOfVault } from './vault.js';
