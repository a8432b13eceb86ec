export type { ServerStats } from './monitor.js';
export { Server, type ServerOptions } from './server.js';
