// The read path, for a destination that knows only addresses. It is loaded on demand, since most programs only tell.
import { type Scan, scanOfStreams } from '@marquise/columns/internal';
import type { Reader } from '@marquise/types';
import { INCOMPLETE, isIncompleteAnswer, messageOf } from '@marquise/types/internal';

export { listSeries, listTagKeys, listTagValues, scanColumns } from '@marquise/columns/internal';

type OnLoss = (loss: Error) => void;

/** A stream that ends by reporting damage costs only what is lost: the query goes on, and reports it at its own end. */
export function scanOfReader(reader: Reader, signal: AbortSignal): Scan {
  const scanWith = (onLoss: OnLoss): Scan => {
    const backwards = reader.pointsDescending?.bind(reader);
    return scanOfStreams(
      {
        sources: (match) => untilLoss(reader.sources(match), onLoss),
        points: (address, range) => untilLoss(reader.points(address, range), onLoss),
        pointsDescending: backwards && ((address, range) => untilLoss(backwards(address, range), onLoss)),
      },
      signal,
    );
  };
  return {
    table: (selector, onLoss) => scanWith(onLoss).table(selector, onLoss),
    cursors: (request) => scanWith(request.onLoss).cursors(request),
  };
}

async function* untilLoss<T>(stream: AsyncIterable<T>, onLoss: OnLoss): AsyncGenerator<T> {
  try {
    yield* stream;
  } catch (error) {
    if (!isIncompleteAnswer(error)) throw error;
    onLoss(new Error(messageOf(error).replace(INCOMPLETE, '')));
  }
}
