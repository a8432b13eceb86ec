export type { ZmqOptions } from './pool.js';
export { ZmqTransport } from './transport.js';
export { VaultaireClient } from './vaultaire-client.js';
