// A load as its senders hold it, made before any clock starts.
import { once } from 'node:events';
import { Agent, type IncomingMessage, request } from 'node:http';
import { LineNameCache } from '@marquise/codec';
import { LineBatcher } from '@marquise/codec/internal';
import { ZmqTransport } from '@marquise/transport-zmq';
import type { Batch } from '@marquise/types';
import { ORIGIN } from '../side-by-side/servers.js';
import { Digest } from './digest.js';
import { type LineLoad, lineOf } from './loads.js';

const BODY_POINTS = 5000;

/** The same points in both protocols. */
interface Body {
  readonly lines: Buffer;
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
    const drafts = this.#bodies.map((bodies) => ({ bodies, text: '', points: 0 }));
    const finish = (draft: (typeof drafts)[number]): void => {
      const lines = Buffer.from(draft.text);
      batcher.push(lines);
      draft.bodies.push({ lines, batch: batcher.take() });
      Object.assign(draft, { text: '', points: 0 });
    };
    for (const row of load.rows()) {
      const draft = drafts[Math.floor((row.shape * senders) / shapes.length)];
      this.digest.addRow(shapes[row.shape], row);
      draft.text += `${lineOf(shapes[row.shape], row)}\n`;
      draft.points += row.values.length;
      if (draft.points >= BODY_POINTS) finish(draft);
    }
    for (const draft of drafts) if (draft.points > 0) finish(draft);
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
