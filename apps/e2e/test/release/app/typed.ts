import { Marquise, type Point } from '@marquise/client';
import { HttpTransport } from '@marquise/transport-http';
import { TransportError } from '@marquise/types';
import { nodeDisk } from '@marquise/wal/log';

void Marquise.open('file:./typed-metrics', async (marquise) => {
  marquise.tell(42, { metric: 'answer' });
  // @ts-expect-error
  void (() => marquise.tell(42, 1790000000));
  await marquise.flush();
  const points: Point[] = await marquise.latest({ metric: 'answer' });
  console.log(points[0]?.value, HttpTransport.name, TransportError.name, typeof nodeDisk.open);
});
