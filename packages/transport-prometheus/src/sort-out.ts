// Finds the samples that a receiver objects to, and delivers the others.
import { type Outgoing, Values } from './outgoing.js';
import type { Objection, Receiver } from './receiver.js';

/** Past this many requests for one batch, a part that is refused is rejected whole. */
const MAX_REQUESTS = 2000;
/** A series is tried a sample at a time for this many refusals, and then in ever longer steps. */
const EXACT_STEPS = 32;

export async function sortOut(
  receiver: Receiver,
  all: readonly Outgoing[],
  first: Objection,
  signal: AbortSignal,
): Promise<void> {
  let requests = 0;
  let hasChecked = false;
  let hasCutOff = false;

  const send = async (part: readonly Outgoing[]): Promise<void> => {
    const series = part.filter(({ samples }) => samples.length > 0);
    if (series.length === 0) return;
    requests++;
    const objection = await receiver.write(series, signal);
    if (objection) await narrow(series, objection);
    else for (const one of series) one.stored(one.samples.length);
  };

  const narrow = async (series: readonly Outgoing[], objection: Objection): Promise<void> => {
    // Unknown words may tell of a wrong URL. The samples are at fault only if a request without any is taken.
    if (objection.cause === 'other' && !hasChecked) await receiver.check(signal);
    hasChecked ||= objection.cause === 'other';
    if (objection.cause === 'too old' && !hasCutOff) {
      hasCutOff = true;
      const times = Float64Array.from(new Set(series.flatMap(({ samples }) => samples.map(({ ms }) => ms)))).sort();
      const freshMs = await receiver.firstFresh(times, signal);
      for (const one of series) {
        const count = one.samples.filter(({ ms }) => ms < freshMs).length;
        if (count > 0) one.refused(count, objection);
      }
    } else if (requests < MAX_REQUESTS && series.length > 1) {
      const middle = series.length >>> 1;
      await send(series.slice(0, middle));
      return send(series.slice(middle));
    } else if (requests < MAX_REQUESTS && series[0] instanceof Values) await passRefusedStart(series[0], objection);
    else for (const one of series) one.refused(one.samples.length, objection);
    await send(series);
  };

  /** From the earliest on, since a sample that is stored puts all before it out of order. */
  const passRefusedStart = async (series: Values, known: Objection): Promise<void> => {
    if (series.samples.length === 1) return series.refused(1, known);
    for (let refusals = 0; series.samples.length > 0; refusals++) {
      requests++;
      const objection = await receiver.write([{ labels: series.labels, samples: series.samples.slice(0, 1) }], signal);
      if (!objection) return series.stored(1);
      series.refused(2 ** Math.max(0, refusals - EXACT_STEPS), objection);
    }
  };

  await narrow(all, first);
}
