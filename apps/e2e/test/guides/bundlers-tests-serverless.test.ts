import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { follow } from './guide.js';

// Stands for the platform: it invokes the handler during an outage, and then again and again.
const PLATFORM = `
  import { setTimeout as sleep } from 'node:timers/promises';
  import { handler } from './handler.mjs';
  console.log('status', (await handler({ total: 1 })).statusCode);
  for (;;) await Promise.all([handler({ total: 2 }), sleep(200)]);`;

test("the serverless guide's test passes, and its handler keeps points through an outage", async (context) => {
  const guide = await follow('bundlers-tests-serverless', context);
  for (const name of ['checkout.mjs', 'checkout.test.mjs', 'handler.mjs']) guide.save(name);
  expect(await guide.run('node --test')).toMatch(/ pass 1\b/);

  writeFileSync(join(guide.cwd, 'platform.mjs'), PLATFORM);
  const platform = await guide.launch(`env MARQUISE_URL=${guide.httpUrl} node platform.mjs`, 'status 200');
  await guide.launch(guide.adapt('marquise serve --data ./metrics'), 'ready');
  const stored = () => guide.shell(`curl -s '${guide.httpUrl}/api/query?origin=DEFAULT&tag.metric=order_value'`);
  await expect.poll(stored, { interval: 200 }).toContain('"values":[1,2');
  await platform.kill('SIGKILL');

  // A busy machine can make one flush miss its deadline.
  await expect.poll(() => guide.run('await handler(')).toMatch(/ 42\.5 +metric=order_value/);
  // release/toolchains.test.ts runs this one.
  guide.expectAllUsedExcept('npx esbuild');
});
