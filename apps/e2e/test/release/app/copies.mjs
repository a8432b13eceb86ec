// Uses the client through `require` and through `import` at once.
import { createRequire } from 'node:module';
import * as client from '@marquise/client';
import * as types from '@marquise/types';

const require = createRequire(import.meta.url);
const required = { ...require('@marquise/client'), ...require('@marquise/types') };

const values = [];
required.registerTransport('mine', (destination) => ({
  destination,
  async send(batch) {
    if (batch instanceof required.Batch) values.push(...[...batch].map(({ value }) => value));
  },
  async close() {},
}));
await client.Marquise.open('mine:', { spool: false }, (marquise) => marquise.tell(42));

const error = new required.TransportError('forbidden', 'No.');
class Mine extends types.TransportError {}
console.log(
  JSON.stringify({
    isOneCopy: required.Marquise === client.Marquise,
    values,
    isA: [types.TransportError, types.MarquiseError, types.WireError, Mine].map((Class) => error instanceof Class),
  }),
);
