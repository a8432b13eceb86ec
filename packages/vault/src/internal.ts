// For Marquise's own stores. It may change in any release.
export { OriginIndex } from './local/origin-index.js';
export { allEnded, Turns } from './shards/turns.js';
