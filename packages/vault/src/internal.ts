// For Marquise's own stores. It may change in any release.
export { OriginIndex } from './local/origin-index.js';
