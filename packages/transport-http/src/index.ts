export type { HttpTransportOptions } from './endpoint.js';
export { HttpTransport } from './transport.js';
