export { FileTransport } from './file/file-transport.js';
export { LocalStore, type LocalStoreOptions, type Problem } from './local/local-store.js';
export type { Keep, ReadOptions, Store } from './store.js';
export { Vault, type VaultOptions } from './vault.js';
