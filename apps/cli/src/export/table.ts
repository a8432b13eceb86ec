import { type Point, showTags, TimeStamp } from '@marquise/types';

export const POINT_COLUMNS = ['TIME', 'KIND', 'VALUE', 'TAGS'];

export function cellsOf({ tags, time, kind, value }: Point): string[] {
  const shown =
    value instanceof Uint8Array ? Buffer.from(value).toString('base64') : Object.is(value, -0) ? '-0' : String(value);
  return [TimeStamp.show(time), kind, shown, showTags(tags)];
}
