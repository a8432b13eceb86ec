// The Parquet library can loop without end on a damaged page, so it runs in a thread that can be stopped.
import { once } from 'node:events';
import { clearInterval, setInterval } from 'node:timers';
import { Worker } from 'node:worker_threads';
import type { FileMetaData } from 'hyparquet';

export type Rows = Record<string, unknown>[];

export interface ParquetFile {
  /** A path, or the whole file, which the decoder takes over. */
  readonly source: string | ArrayBuffer;
  readonly metadata: FileMetaData;
}

export interface GroupRequest {
  readonly rowStart: number;
  readonly rowEnd: number;
  /** Our own export keeps its times and bytes as they are. */
  readonly isExport: boolean;
}

const WORKER = new URL('../dist/parquet-worker.js', import.meta.url);
const LEAST_PATIENCE_SECONDS = 10;
const MOST_PATIENCE_SECONDS = 3600;
/** Far below the library's pace, so that a slow machine is not taken for damage. */
const CELLS_PER_SECOND = 20_000;

export class ParquetDecoder {
  readonly #worker: Worker;
  readonly #columnCount: number;
  readonly #failure = new AbortController();

  constructor(file: ParquetFile) {
    const transferList = typeof file.source === 'string' ? [] : [file.source];
    this.#columnCount = file.metadata.schema.length;
    this.#worker = new Worker(WORKER, { workerData: file, transferList, execArgv: [] });
    this.#worker.on('error', (error) => this.#failure.abort(error)).unref();
  }

  async decode(request: GroupRequest): Promise<Rows> {
    const { signal } = this.#failure;
    const cells = (request.rowEnd - request.rowStart) * this.#columnCount;
    let secondsLeft = Math.min(LEAST_PATIENCE_SECONDS + cells / CELLS_PER_SECOND, MOST_PATIENCE_SECONDS);
    // Ticks are counted, since a deadline would also pass while the machine sleeps.
    const watchdog = setInterval(() => {
      if (--secondsLeft <= 0) this.#failure.abort(new Error('a damaged page never ends'));
    }, 1000);
    try {
      this.#worker.postMessage(request);
      return (await once(this.#worker, 'message', { signal }))[0];
    } catch (error) {
      throw signal.reason ?? error;
    } finally {
      clearInterval(watchdog);
    }
  }

  async close(): Promise<void> {
    await this.#worker.terminate();
  }
}
