// For Marquise's own packages. It may change in any release.

export { listLastIds } from './log/segment-names.js';
