// For Marquise's own stores and programs. It may change in any release.

export { type CopyCounts, copyOrigin } from './copy-origin.js';
export { findSeriesToDelete } from './deletion.js';
export { OriginIndex } from './local/origin-index.js';
