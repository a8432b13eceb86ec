import type { Scan } from '@marquise/columns/internal';
import type { PromqlAnswer, PromqlRequest } from '@marquise/types';
import { query, queryRange } from '../query.js';
import { storageOfScan } from './storage.js';

/** Answers what a `Reader` is asked, with the default limits. */
export function answerOfScan(scan: Scan, request: PromqlRequest, signal?: AbortSignal): Promise<PromqlAnswer> {
  const storage = storageOfScan(scan);
  if ('timeMs' in request) return query(storage, request.expr, request.timeMs, { signal });
  return queryRange(storage, request.expr, request, { signal });
}
