export type { RadosStoreOptions } from './options.js';
export type { Layout } from './pool-record.js';
export { RadosStore } from './rados-store.js';
