import { conformanceChecks } from '@marquise/testkit';
import { prometheusLabels } from '@marquise/types';
import { test } from 'vitest';
import { PrometheusTransport } from '../src/index.js';
import { outOfOrderWindow, samplesIn, usePrometheus } from './support.js';

// The suite's points are not of the present, and it sends some twice.
const prometheus = usePrometheus(outOfOrderWindow('100y'));
const legal = (name: string, illegal: RegExp) => name.replace(illegal, '_').replace(/^(?=\d|$)/, '_');

const checks = conformanceChecks({
  open: () => new PrometheusTransport(prometheus.url, { token: 'open-sesame' }),
  async received(_, match) {
    const all = await samplesIn(prometheus.server, `{trial="${match.trial}"}`);
    return all.flatMap(({ labels: { _writer, ...tags }, samples }) => {
      const values =
        _writer || tags.__name__.endsWith('_total')
          ? samples.slice(1).map(([ms, total], i) => [ms, total - samples[i][1]])
          : samples;
      return values.map(([ms, value]) => ({ tags, time: BigInt(ms) * 1_000_000n, kind: 'float', value }));
    });
  },
  asStored({ tags, time, kind, value }) {
    const { __name__: name, ...others } = prometheusLabels(tags, kind === 'counter');
    const labels = [
      ['__name__', legal(name, /[^\w:]/gu)],
      ...Object.entries(others).map(([key, text]) => [legal(key, /\W/gu), text]),
    ];
    return { tags: Object.fromEntries(labels), time: time - (time % 1_000_000n), kind: 'float', value: Number(value) };
  },
  outage: { begin: () => prometheus.server.stop(), end: () => prometheus.server.start() },
  kinds: ['float', 'int', 'uint', 'bool', 'counter'],
  secrets: ['open-sesame'],
  ignoresOrigin: true,
  // It keeps the first of two points for one time, and the transport refuses the second.
  keepsRepeats: true,
});

for (const { name, run } of checks) test(name, run);
