// Run by Jest, with no configuration.
jest.useFakeTimers();
const { Marquise } = require('@marquise/client');

test.each([process.env.SERVER_URL, process.env.SERVER_TCP_URL, 'file:./jest-metrics', 'memory:'])(
  'delivers to %s under fake timers',
  async (url) => {
    const marquise = new Marquise(url, { spool: './jest-spool' });
    marquise.tell(42, { metric: 'jest' });
    jest.runAllTimers();
    await marquise.flush();
    expect(await marquise.latest({ metric: 'jest' })).toMatchObject([{ value: 42 }]);
    expect(jest.getTimerCount()).toBe(0);
    await marquise.close();
  },
  60_000,
);

test('loads every package that has a CommonJS build', () => {
  for (const name of process.env.PACKAGES.split(',')) expect(Object.keys(require(name))).not.toEqual([]);
});
