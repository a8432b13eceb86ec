import { typeError } from '../errors.js';
import { describeValue } from '../text.js';

export const DEFAULT_PORT = 5560;

/** Leaves room above it for every service's port. */
export const MAX_PORT = 64_435;

/** The services that answer requests over ZeroMQ. */
export type Service = 'write' | 'read' | 'contents';

/** A server is known by its write port. The other services lie at fixed distances from it. */
export function servicePorts(port: number): Record<Service | 'http' | 'telemetry', number> {
  return { write: port, read: port + 10, contents: port + 20, http: port + 30, telemetry: port + 1100 };
}

/** The ZeroMQ endpoint of each service, from a URL such as `tcp://host:5560`. */
export function serviceEndpoints(url: string): Record<Service | 'telemetry', string> {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  const ports = servicePorts(Number(parsed?.port || DEFAULT_PORT));
  const extras = parsed && parsed.username + parsed.password + parsed.pathname.replace(/^\/$/, '') + parsed.search;
  if (parsed?.protocol !== 'tcp:' || parsed.hostname === '' || extras || ports.write < 1 || ports.contents > 65535) {
    const shown = describeValue(String(url).replace(/\/\/.*@/, '//…@'));
    throw typeError(
      'BAD_URL',
      `${shown} is not the address of a server. Write tcp://HOST:PORT, with a port up to 65515.`,
    );
  }
  const at = (port: number): string => `tcp://${parsed.hostname.toLowerCase()}:${port}`;
  return { write: at(ports.write), read: at(ports.read), contents: at(ports.contents), telemetry: at(ports.telemetry) };
}
