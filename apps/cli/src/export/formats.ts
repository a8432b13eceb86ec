import { type Point, pointToJson } from '@marquise/types';
import { writeLines, writeOut } from '../output.js';

export type ExportFormat = 'csv' | 'jsonl' | 'line' | 'parquet';

/**
 * Prints points in a form that `import` reads back, and returns how many there were. What a format cannot carry is
 * reported on stderr, and sets the exit status to 1.
 */
export async function writePoints(
  points: AsyncIterable<Point>,
  format: ExportFormat,
  withHeader = true,
): Promise<number> {
  if (format === 'jsonl') return writeLines(points, pointToJson);
  if (format === 'parquet') return (await import('./parquet.js')).writeParquet(points);
  if (format === 'line') return (await import('./lines.js')).writeLineProtocol(points);
  const { CSV_HEADER, pointToCsv } = await import('@marquise/codec/internal');
  // The header waits for the first point, so that a query that fails prints nothing.
  let header = withHeader ? `${CSV_HEADER}\n` : '';
  const count = await writeLines(points, (point) => {
    const text = header + pointToCsv(point);
    header = '';
    return text;
  });
  await writeOut(header);
  return count;
}
