// PromQL as a reader is asked it. Times are Unix time in whole milliseconds.

/** At one time, or at each step of a range. */
export type PromqlRequest = { readonly expr: string } & (
  | { readonly timeMs: number }
  | { readonly startMs: number; readonly endMs: number; readonly stepMs: number }
);

type Labels = Readonly<Record<string, string>>;

/** The result of `@marquise/promql`, spelt out for the packages that must not depend on it. */
export type PromqlAnswer = { readonly warnings: readonly string[]; readonly infos: readonly string[] } & (
  | { readonly type: 'vector'; readonly samples: readonly { labels: Labels; time: number; value: number }[] }
  | {
      readonly type: 'matrix';
      readonly series: readonly { labels: Labels; times: Float64Array; values: Float64Array }[];
    }
  | { readonly type: 'scalar'; readonly time: number; readonly value: number }
  | { readonly type: 'string'; readonly time: number; readonly value: string }
);

/** Whether the engine refused a query, which no other try or server would fix. */
export function isPromqlFault(code: unknown): code is string {
  return ['BAD_QUERY', 'QUERY_FAILED', 'QUERY_TOO_LARGE', 'QUERY_TIMEOUT'].includes(code as string);
}
