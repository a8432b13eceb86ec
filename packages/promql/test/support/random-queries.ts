// Random queries over the metrics `hits_total`, `load`, `owner` and `wait_bucket`.

export const below = (random, bound) => Math.floor(random() * bound);

export function randomQueries(random) {
  const pick = (...choices) => choices[below(random, choices.length)];
  const word = (words) => pick(...words.split(' '));
  const matchers = () => pick('', '', '{job="a"}', '{host!="1"}', '{host=~"[01]"}', '{job!~"a|c",zone=""}');
  const shift = () => pick('', '', '', ' offset 1m', ' offset -30s', ' @ end()', ' @ start() offset 2m');
  const labels = () => pick('()', '(job)', '(host)', '(job, host)');
  const grouping = () => pick('', `by ${labels()}`, `without ${labels()}`);
  const range = () => `[${word('20s 1m 5m 15m')}]`;
  const scalar = () => pick('2', '0.5', '-3', '40', '(time() % 7)', 'scalar(count(load))');
  const level = () => word('0 0.25 0.5 0.99 1 2');
  const overTime = () => `${word('sum avg min max count last present absent')}_over_time`;
  const ranged = (name = word('hits_total load')) => name + matchers() + range() + shift();

  // These are exact in floating point, so what jumps at a threshold can be applied to them.
  const exact = () =>
    pick(
      () => word('hits_total load') + matchers() + shift(),
      () => `${word('changes resets idelta min_over_time max_over_time sum_over_time count_over_time')}(${ranged()})`,
      () => `${word('sum min max count group')} ${grouping()} (load${matchers()})`,
    )();

  const leaf = () =>
    pick(
      exact,
      () => `${word(`delta irate deriv stddev_over_time stdvar_over_time ${overTime()}`)}(${ranged()})`,
      // Version 2.42 cuts the extrapolation at a counter's zero in another order, so this counter stays far from it.
      () => `${word('rate increase')}(${ranged('hits_total')})`,
      () => `quantile_over_time(${level()}, ${ranged()})`,
      () => `predict_linear(load${range()}, ${scalar()})`,
      () => `histogram_quantile(${level()}, sum by (le, ${word('job host')}) (wait_bucket${matchers()}))`,
      () => `${word('ceil floor sgn round sqrt ln sin day_of_year days_in_month absent')}(${exact()})`,
      () => `timestamp(load${matchers()})`,
      () => `(${exact()} ${word('> < == != >= <=')} ${pick('', 'bool')} ${pick(scalar, exact)()})`,
      () => `(${exact()} ${word('% / atan2')} ${pick(scalar, exact)()})`,
      () => `count_values ${grouping()} ("value", ${exact()})`,
      // Which of two equal series wins is not defined, and those of this metric are never equal.
      () => `${word('topk bottomk')} ${grouping()} (${word('0 1 2 9')}, hits_total${matchers()})`,
    )();

  const vector = (depth) => {
    if (depth === 0) return leaf();
    const inner = () => vector(below(random, depth));
    const matching = () => pick('', `on ${labels()}`, `ignoring ${labels()}`);
    return pick(
      () => `${word('sum avg min max count group')} ${grouping()} (${inner()})`,
      () => `${word('stddev stdvar')} ${grouping()} (load${matchers()})`,
      () => `quantile ${grouping()} (${level()}, ${inner()})`,
      () => `(${inner()} ${word('+ - *')} ${pick(scalar, () => `${matching()} ${inner()}`)()})`,
      () => `(${inner()} ${word('and or unless')} ${matching()} ${inner()})`,
      () => pick(`(${inner()} * on (job) group_left (team) owner)`, `(owner - on (job) group_right (team) ${inner()})`),
      () => pick(`-${inner()}`, `abs(${inner()})`, `clamp(${inner()}, ${scalar()}, ${scalar()})`),
      () => `label_replace(${inner()}, "zone", "z$1", "host", "([12])")`,
      () => `label_join(${inner()}, "id", "-", "job", "host")`,
      // No step of the subquery is on the edge of its window.
      () => `${overTime()}((${leaf()})[${word('95s 305s')}:${word('10s 30s 1m')}])`,
    )();
  };
  return () => vector(below(random, 4));
}
