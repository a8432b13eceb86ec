export type { HttpTransportOptions } from './endpoint.js';
export { type HttpAnswer, HttpSender } from './sender.js';
export { HttpTransport } from './transport.js';
