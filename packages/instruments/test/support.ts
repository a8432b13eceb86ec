import { once } from 'node:events';
import { createServer } from 'node:http';
import { Marquise } from '@marquise/client';
import { onTestFinished, vi } from 'vitest';

export function client(options = {}, url = 'memory:') {
  const m = new Marquise(url, options);
  onTestFinished(() => m.close());
  return m;
}

export function stopLater(instrument) {
  onTestFinished(() => instrument.stop());
  return instrument;
}

export async function serve(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

export function warnings() {
  const heard = [];
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation((text) => void heard.push(text));
  onTestFinished(() => spy.mockRestore());
  return heard;
}

export const valuesOf = async (m, expr) => (await m.query(expr)).map(({ value }) => value);
