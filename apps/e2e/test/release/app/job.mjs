// job.mjs URL SPOOL [VALUE]. With a value it tells that and is killed. Without, it prints the values that have arrived.
import { Marquise } from '@marquise/client';

const [url, spool, value] = process.argv.slice(2);

async function main() {
  const marquise = new Marquise(url, { spool, batchPeriodMs: 60_000 });
  if (value) {
    marquise.tell(Number(value), { metric: 'job' });
    // With no addon, a point reaches the spool some 10 ms after it is told.
    setTimeout(() => process.kill(process.pid, 'SIGKILL'), 200);
    return;
  }
  await marquise.connect();
  await marquise.flush();
  const values = [];
  for await (const point of marquise.read({ metric: 'job' })) values.push(point.value);
  await marquise.close();
  console.log(values.join());
}

main().catch((error) => {
  console.log(error.message);
  process.exit(1);
});
