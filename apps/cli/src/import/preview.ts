import { type Batch, type Point, PointReader, TimeStamp } from '@marquise/types';
import { cellsOf, POINT_COLUMNS } from '../export/table.js';
import { counted, table } from '../output.js';

const SHOWN_POINTS = 10;

/** What a dry run shows in place of sending. */
export class Preview {
  readonly #points: Point[] = [];
  #count = 0;
  #from: bigint = TimeStamp.MAX;
  #to: bigint = TimeStamp.MIN;

  add(batch: Batch): void {
    this.#count += batch.size;
    for (const point of batch) {
      if (this.#points.length === SHOWN_POINTS) break;
      this.#points.push(point);
    }
    for (const reader = new PointReader(batch.body); reader.next(); ) {
      const { time } = reader;
      if (time < this.#from) this.#from = time;
      if (time > this.#to) this.#to = time;
    }
  }

  show(): string {
    if (this.#count === 0) return 'There are no points.\n';
    const range = `from ${TimeStamp.show(this.#from)} to ${TimeStamp.show(this.#to)}`;
    const first = table([POINT_COLUMNS, ...this.#points.map(cellsOf)]);
    return `${first}\n${counted(this.#count, 'point')} ${range}. Nothing was sent.\n`;
  }
}
