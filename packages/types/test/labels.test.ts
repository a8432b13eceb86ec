import { expect, test } from 'vitest';
import { labelPairsOfTags, metricNameOf, tagPairsOfLabels } from '../src/internal.js';
import { makeTags } from '../src/model/tags.js';

test.for(['job', 'metric', 'metric_', 'field', 'field__', '_kind', '_writer_', '__name___', '__name____', 'a.b'])(
  'the label %s is stored as a tag that is allowed, and comes back',
  (label) => {
    const labels = [
      ['__name__', 'up'],
      [label, 'x'],
    ];
    const tags = makeTags(Object.fromEntries(tagPairsOfLabels([...labels, ['empty', '']])));
    expect(labelPairsOfTags(tags, false)).toEqual(labels);
  },
);

test('a name is made of the metric and the field, and a tag __name__ does not replace it', () => {
  expect(labelPairsOfTags({ metric: 'cpu', field: 'idle', __name__: 'x', empty: '' }, false)).toEqual([
    ['__name__', 'cpu_idle'],
    ['__name___', 'x'],
  ]);
  const names = [
    metricNameOf('jobs', undefined, true),
    metricNameOf('jobs_total', '', true),
    metricNameOf('', 'f', false),
  ];
  expect(names).toEqual(['jobs_total', 'jobs_total', 'no_metric_f']);
});
