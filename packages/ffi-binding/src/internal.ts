// For Marquise's own packages. It may change in any release.
export { Destination } from './forward/destination.js';
export { Forwarder } from './forward/forwarder.js';
export { lockNamespace } from './forward/namespace.js';
