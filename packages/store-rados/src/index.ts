export type { RadosStoreOptions } from './options.js';
export { RadosStore } from './rados-store.js';
