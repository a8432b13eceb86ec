// The engine's own parser finds the faults, so the editor objects to just what the server would.
import type { Diagnostic } from '@codemirror/lint';
import { PromqlError, parse } from '@marquise/promql';

export function faultOf(query: string): Diagnostic | undefined {
  try {
    if (query.trim() !== '') parse(query);
    return undefined;
  } catch (error) {
    if (!(error instanceof PromqlError)) throw error;
    const from = Math.min(error.position ?? 0, query.length - 1);
    const length = /^\w+/.exec(query.slice(from))?.[0].length ?? 1;
    return { from, to: from + length, severity: 'error', message: error.message };
  }
}
