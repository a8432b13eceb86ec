import { type Kind, makeTags, rangeError, Source, type TagsInput } from '@marquise/types';

/** A series' tags may take this many characters, as JSON. */
const MAX_TAGS_LENGTH = 64 * 1024;
/** When the table is estimated to hold this much, it starts afresh. That is about 50,000 series of three tags. */
const MAX_TABLE_BYTES = 32 * 2 ** 20;
const SERIES_BYTES = 320;
const NODE_BYTES = 100;

/** One kind of one series. */
export class Stream {
  /** The number of the last chunk that it has points in, or 0. */
  chunk = 0;

  constructor(
    readonly source: Source,
    readonly kind: Kind,
    readonly writer: string | undefined,
    /** The series' next stream. Most series have one. */
    readonly next: Stream | undefined,
  ) {}
}

export class SeriesState {
  /** The table has let go of it, so a handle must look its series up again. */
  isRetired = false;
  #streams: Stream | undefined;

  constructor(
    private readonly tagsJson: string,
    /** The last default time that it was given. */
    public lastMs: number,
    public lastNs: number,
  ) {}

  stream(kind: Kind, writer?: string): Stream {
    for (let stream = this.#streams; stream; stream = stream.next) {
      if (stream.kind === kind && stream.writer === writer) return stream;
    }
    this.#streams = new Stream(Source.of(JSON.parse(this.tagsJson), kind, writer), kind, writer, this.#streams);
    return this.#streams;
  }
}

/** A step on the way from a tags object to its series. Most have one way on, which is kept inline. */
class TagNode {
  series: SeriesState | undefined;
  #key: string | undefined;
  #value: unknown;
  #child: TagNode | undefined;
  #others: Map<string, Map<unknown, TagNode>> | undefined;

  get(key: string, value: unknown): TagNode | undefined {
    return key === this.#key && value === this.#value ? this.#child : this.#others?.get(key)?.get(value);
  }

  add(key: string, value: unknown): TagNode {
    const child = new TagNode();
    // NaN is found again by a Map, and not by `===`.
    if (this.#child || Number.isNaN(value)) {
      this.#others ??= new Map();
      this.#others.set(key, (this.#others.get(key) ?? new Map()).set(value, child));
    } else {
      this.#key = key;
      this.#value = value;
      this.#child = child;
    }
    return child;
  }
}

/**
 * Finds the series for a tags object by walking its keys and values as they were given, so that tags are
 * checked, sorted and hashed only the first time.
 */
export class SeriesTable {
  #root = new TagNode();
  #byTags = new Map<string, SeriesState>();
  #bytes = 0;
  /** The latest default time of any series that was let go. New series start from it, as they may be those again. */
  #floorMs = 0;
  #floorNs = 0;

  find(tags: TagsInput): SeriesState {
    let node: TagNode | undefined = this.#root;
    for (const key in tags) {
      node = node.get(key, tags[key]);
      if (!node) break;
    }
    return node?.series ?? this.#add(tags);
  }

  #add(tags: TagsInput): SeriesState {
    const json = JSON.stringify(makeTags(tags));
    if (json.length > MAX_TAGS_LENGTH) {
      throw rangeError(
        'TAGS_TOO_LARGE',
        `The tags take ${json.length} characters, and the limit is ${MAX_TAGS_LENGTH}. Tell long text as the value.`,
      );
    }
    if (this.#bytes > MAX_TABLE_BYTES) this.#startAfresh();
    let node = this.#root;
    for (const key in tags) {
      const child = node.get(key, tags[key]);
      if (!child) this.#bytes += NODE_BYTES;
      node = child ?? node.add(key, tags[key]);
    }
    node.series = this.#byTags.get(json) ?? new SeriesState(json, this.#floorMs, this.#floorNs);
    this.#byTags.set(json, node.series);
    this.#bytes += SERIES_BYTES + 3 * json.length;
    return node.series;
  }

  #startAfresh(): void {
    for (const series of this.#byTags.values()) {
      series.isRetired = true;
      if (series.lastMs > this.#floorMs || (series.lastMs === this.#floorMs && series.lastNs > this.#floorNs)) {
        this.#floorMs = series.lastMs;
        this.#floorNs = series.lastNs;
      }
    }
    this.#root = new TagNode();
    this.#byTags = new Map();
    this.#bytes = 0;
  }
}
