import type { CurveKeys } from '@marquise/types';
import { CLIENT_OPTIONS, checkCurveKeys, describeValue, optionCheck, rangeError } from '@marquise/types/internal';

export interface ZmqOptions {
  /** How long to try to connect. Default 3000. */
  readonly connectTimeoutMs?: number;
  /** How long a connected server may stay silent. Default 30000. */
  readonly replyTimeoutMs?: number;
  /** For a server with an access list: the JSON of a key file from `marquise keygen`. */
  readonly curve?: CurveKeys;
}

export interface Settings {
  readonly connectTimeoutMs: number;
  readonly replyTimeoutMs: number;
  readonly curve: CurveKeys | undefined;
  /** Whether waiting holds the process open. */
  keepAlive: boolean;
}

const checkOptionNames = optionCheck<ZmqOptions>()('The ZeroMQ transport', [
  'connectTimeoutMs',
  'replyTimeoutMs',
  'curve',
]);

export function settingsOf(options: ZmqOptions): Settings {
  checkOptionNames(options, CLIENT_OPTIONS);
  const { connectTimeoutMs = 3000, replyTimeoutMs = 30_000, curve } = options;
  for (const [name, value] of Object.entries({ connectTimeoutMs, replyTimeoutMs })) {
    if (typeof value === 'number' && value > 0) continue;
    throw rangeError('BAD_OPTION', `${name} must be a number above 0, not ${describeValue(value)}.`);
  }
  return {
    connectTimeoutMs,
    replyTimeoutMs,
    curve:
      curve === undefined
        ? curve
        : checkCurveKeys(curve, ['publicKey', 'secretKey', 'serverKey'], 'The option "curve"'),
    keepAlive: true,
  };
}

/** What every socket to an endpoint is made with. */
export function socketOptions(endpoint: string, { curve }: Settings): object {
  return {
    // The default would block the process's exit on unsent messages.
    linger: 0,
    ipv6: endpoint.includes('['),
    ...(curve && { curvePublicKey: curve.publicKey, curveSecretKey: curve.secretKey, curveServerKey: curve.serverKey }),
  };
}
