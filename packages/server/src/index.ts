export { Access } from './access/access.js';
export type { Client } from './access/access-file.js';
export { newKeyPair } from './access/keys.js';
export type { Tls } from './http/service.js';
export { DEFAULT_SERVER_LIMITS, type ServerLimits } from './limits.js';
export type { ServerStats } from './monitor.js';
export { Server, type ServerOptions } from './server.js';
export type { TelemetryOptions } from './zmq/telemetry.js';
