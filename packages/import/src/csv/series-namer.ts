// The tags of the series in a plain table.
//
//   time,site,temperature      { site, metric: 'temperature' }
//   time,metric,site,value     { site, metric }
//   time,metric,low,high       { metric, field: 'low' } and { metric, field: 'high' }
import { parseSeriesKey, type TagPair } from '@marquise/codec';
import { parseTagList } from '@marquise/codec/internal';
import { showTags, type Tags } from '@marquise/types';
import type { ColumnProfile } from './column-profile.js';

export class SeriesNamer {
  readonly #columns: { column: number; key: string; isList: boolean }[];
  /** The tag that takes the name of a value's column. */
  readonly #nameKey: string;

  constructor(all: readonly ColumnProfile[], tagged: readonly ColumnProfile[], givenTags: Tags) {
    // InfluxDB 1 answers with the measurement under "name", and then the tags or nanoseconds.
    const isInflux = all[0].name === 'name' && (all[1]?.name === 'tags' || /^\d{19}$/.test(all[1]?.filled[0]));
    const lists = tagged.filter(({ words, filled }) => words === 'tags' && filled.every(readList));
    const taken = new Set(tagged.map(({ name }) => name));
    this.#columns = tagged.map((survey) => {
      const { column, name, words } = survey;
      const isMeasurement = words === 'measurement' || (isInflux && column === 0);
      const usual = isMeasurement ? 'metric' : words === 'metric' || words === 'field' ? words : name;
      const key = taken.has(usual) ? name : usual;
      taken.add(key);
      return { column, key, isList: lists.includes(survey) };
    });
    for (const list of lists) {
      for (const cell of list.filled) for (const [key] of readList(cell) ?? []) taken.add(key);
    }
    let key = ['metric', 'field'].find((each) => !taken.has(each) && !Object.hasOwn(givenTags, each)) ?? 'column';
    while (taken.has(key) || Object.hasOwn(givenTags, key)) key += '_';
    this.#nameKey = key;
  }

  /** An empty cell gives no tag. Accents are composed, since macOS saves them apart and they look the same. */
  tagsOf(cells: readonly string[], valueName: string): Tags {
    const pairs = this.#columns.flatMap(({ column, key, isList }): readonly TagPair[] => {
      const cell = cells[column].normalize();
      return cell === '' ? [] : ((isList ? readList(cell) : undefined) ?? [[key, cell]]);
    });
    return { ...Object.fromEntries(pairs), ...this.#nameTag(valueName) };
  }

  show(valueName: string): string {
    return showTags(this.#nameTag(valueName)).replace(/^./, ', as $&');
  }

  #nameTag(valueName: string): Tags {
    return /^_?(?:value|Value|VALUE)$/.test(valueName) ? {} : { [this.#nameKey]: valueName };
  }
}

/** From `a=1 b=2` or `a=1,b=2`. */
function readList(cell: string): readonly TagPair[] | undefined {
  const spaced = parseTagList(cell);
  if (spaced) return Object.entries(spaced);
  return /^[^=,]+=[^=]+(?:,[^=,]+=[^=]+)*$/.test(cell) ? parseSeriesKey(`m,${cell}`).tags : undefined;
}
