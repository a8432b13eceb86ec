export type { ZmqOptions } from './options.js';
export { TelemetrySubscriber } from './telemetry.js';
export { ZmqTransport } from './transport.js';
export { VaultaireClient } from './vaultaire-client.js';
