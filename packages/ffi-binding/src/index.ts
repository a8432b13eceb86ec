export type { NativeTags } from './arguments.js';
export type { LibraryOptions } from './library.js';
export { LibmarquiseTransport } from './transport/transport.js';
export { type Connection, Consumer, type ConsumerOptions } from './version1.js';
export { hashIdentifier, SpoolWriter } from './version2.js';
