export { FileTransport } from './file/file-transport.js';
export { LocalStore, type LocalStoreOptions } from './local/local-store.js';
export type { Problem } from './local/verify.js';
export type { Keep, ReadOptions, Store } from './store.js';
export { type ListOptions, type QueryOptions, Vault, type VaultOptions } from './vault.js';
