// A load as its senders hold it, made before any clock starts.
import { once } from 'node:events';
import { Agent, type IncomingMessage, request } from 'node:http';
import { LineNameCache } from '@marquise/codec';
import { ByteWriter, LineBatcher } from '@marquise/codec/internal';
import { ZmqTransport } from '@marquise/transport-zmq';
import type { Batch } from '@marquise/types';
import { ORIGIN } from '../side-by-side/servers.js';
import { Digest } from './digest.js';
import { type LineLoad, spellLine } from './loads.js';

const BODY_POINTS = 5000;

/** The same points in both protocols. */
interface Body {
  readonly lines: Uint8Array;
  readonly batch: Batch;
}

export class Requests {
  /** Of the load's own numbers, so that it does not depend on the parser. */
  readonly digest = new Digest();
  readonly seriesCount: number;
  /** By sender. Each has a share of the series to itself. */
  readonly #bodies: Body[][];

  constructor(load: LineLoad, senders: number) {
    const { shapes } = load;
    this.seriesCount = shapes.reduce((sum, { fields }) => sum + fields.length, 0);
    this.#bodies = Array.from({ length: senders }, () => []);
    const batcher = new LineBatcher({
      origin: ORIGIN,
      names: new LineNameCache(),
      onError({ message }) {
        throw new Error(message);
      },
    });
    const drafts = this.#bodies.map((bodies) => ({ bodies, text: new ByteWriter(), points: 0 }));
    let [draft] = drafts;
    const put = (piece: string): void => {
      draft.text.reserve(piece.length);
      const { bytes, length } = draft.text;
      for (let at = 0; at < piece.length; at++) bytes[length + at] = piece.charCodeAt(at);
      draft.text.length += piece.length;
    };
    const finish = (): void => {
      const lines = draft.text.take();
      batcher.push(lines);
      draft.bodies.push({ lines, batch: batcher.take() });
      draft.points = 0;
    };
    for (const row of load.rows()) {
      draft = drafts[Math.floor((row.shape * senders) / shapes.length)];
      this.digest.addRow(shapes[row.shape], row);
      spellLine(shapes[row.shape], row, put);
      put('\n');
      draft.points += row.values.length;
      if (draft.points >= BODY_POINTS) finish();
    }
    for (draft of drafts) if (draft.points > 0) finish();
  }

  /** Node's own client takes less of the machine than `fetch`. */
  sendLines({ url }: { url: string }): Promise<unknown> {
    return Promise.all(
      this.#bodies.map(async (bodies) => {
        const agent = new Agent({ keepAlive: true });
        for (const { lines } of bodies) {
          const sent = request(`${url}/write?db=${ORIGIN}`, { method: 'POST', agent }).end(lines);
          const [response] = (await once(sent, 'response')) as [IncomingMessage];
          const text = await response.toArray();
          if (response.statusCode !== 204) throw new Error(`${url} answered ${response.statusCode} ${text}`);
        }
        agent.destroy();
      }),
    );
  }

  sendBatches({ tcpUrl }: { tcpUrl: string }): Promise<unknown> {
    return Promise.all(
      this.#bodies.map(async (bodies) => {
        const transport = new ZmqTransport(tcpUrl, { replyTimeoutMs: 600_000 });
        for (const { batch } of bodies) await transport.send(batch);
        await transport.close();
      }),
    );
  }
}
