import { type Kind, makeTags, Source, type TagsInput } from '@marquise/types';
import { checkTagLimits } from '@marquise/types/internal';
import { Moment } from './default-times.js';

/** When the cache is estimated to hold this much, it starts afresh. That is about 50,000 series of three tags. */
const MAX_CACHE_BYTES = 32 * 2 ** 20;
const SERIES_BYTES = 320;
const NODE_BYTES = 100;

/** One kind of one series. */
export class Stream {
  /** The number of the last chunk that it has points in, or 0. */
  chunk = 0;
  /** Says whether the open batch's file has its source. */
  sourceGeneration = 0;
  /** The source's, copied here to save each point a trip to memory. */
  readonly addressLow: number = 0;
  readonly addressHigh: number = 0;

  constructor(
    readonly source: Source,
    readonly kind: Kind,
    readonly writer: string | undefined,
    /** The series' next stream. Most series have one. */
    readonly next: Stream | undefined,
  ) {
    this.addressLow = source.addressLow | 0;
    this.addressHigh = source.addressHigh | 0;
  }
}

/** A series, and as a moment the last default time that it was given. */
export class SeriesState extends Moment {
  /** The cache has let go of it, so a handle must have it readmitted. */
  isRetired = false;
  #streams: Stream | undefined;

  constructor(
    readonly tagsJson: string,
    floor: Moment,
    /** Kept only until its first stream is made, which saves parsing them for that. */
    private tags: TagsInput | undefined,
  ) {
    super();
    this.set(floor);
  }

  stream(kind: Kind, writer: string | undefined): Stream {
    for (let stream = this.#streams; stream; stream = stream.next) {
      if (stream.kind === kind && stream.writer === writer) return stream;
    }
    return this.#addStream(kind, writer);
  }

  #addStream(kind: Kind, writer: string | undefined): Stream {
    this.#streams = new Stream(
      Source.of(this.tags ?? JSON.parse(this.tagsJson), kind, writer),
      kind,
      writer,
      this.#streams,
    );
    this.tags = undefined;
    return this.#streams;
  }
}

/** A step on the way from a tags object to its series. Most have one key that follows, and many one value for it. */
class TagNode {
  series: SeriesState | undefined;
  #key: string | undefined;
  #value: unknown;
  #child: TagNode | undefined;
  /** In place of those two, once the key has had several values. */
  #children: Map<unknown, TagNode> | undefined;
  /** For each other key that has followed, a node that stands in for this one. */
  #twins: Map<string, TagNode> | undefined;

  get(key: string, value: unknown): TagNode | undefined {
    if (key !== this.#key) return this.#twins?.get(key)?.get(key, value);
    if (this.#children) return this.#children.get(value);
    return value === this.#value ? this.#child : undefined;
  }

  add(key: string, value: unknown): TagNode {
    this.#key ??= key;
    if (key !== this.#key) {
      this.#twins ??= new Map();
      const twin = this.#twins.get(key) ?? new TagNode();
      this.#twins.set(key, twin);
      return twin.add(key, value);
    }
    const child = new TagNode();
    // NaN is found again by a Map, and not by `===`.
    if (this.#child || this.#children || Number.isNaN(value)) {
      this.#children ??= new Map(this.#child && [[this.#value, this.#child]]);
      this.#children.set(value, child);
    } else {
      this.#value = value;
      this.#child = child;
    }
    return child;
  }
}

/** Tags that go with those of each call. However many they are, they cost one step on the way to a series. */
export class DefaultTags {
  readonly json: string;

  constructor(readonly tags: TagsInput) {
    this.json = JSON.stringify(tags);
  }
}

/** The key of that step, which no tag may have. */
const DEFAULTS_KEY = '_kind';

/**
 * Finds the series for a tags object by walking its keys and values as they were given, so that tags are
 * checked, sorted and hashed only the first time.
 */
export class SeriesCache {
  #root = new TagNode();
  #byTags = new Map<string, SeriesState>();
  #bytes = 0;
  /** The latest default time of any series that was let go. New series start from it, as they may be those again. */
  readonly #floor = new Moment();

  find(tags: TagsInput, defaults?: DefaultTags): SeriesState {
    let node = defaults ? this.#root.get(DEFAULTS_KEY, defaults.json) : this.#root;
    for (const key in tags) {
      if (!node) break;
      node = node.get(key, tags[key]);
    }
    return node?.series ?? this.#add(tags, defaults);
  }

  /** Takes back a handle's retired series. Its memory is the handle's, so any number of handles stay fast. */
  readmit(series: SeriesState): SeriesState {
    const successor = this.#byTags.get(series.tagsJson);
    if (successor) return successor;
    series.isRetired = false;
    series.set(this.#floor);
    this.#byTags.set(series.tagsJson, series);
    return series;
  }

  /** Lets every series' default times start again from the clock. */
  forgetTimes(): void {
    this.#floor.set(new Moment());
    for (const series of this.#byTags.values()) series.set(this.#floor);
  }

  #add(tags: TagsInput, defaults: DefaultTags | undefined): SeriesState {
    const checked = makeTags(defaults ? { ...defaults.tags, ...makeTags(tags) } : tags);
    checkTagLimits(checked);
    const json = JSON.stringify(checked);
    if (this.#bytes > MAX_CACHE_BYTES) this.#startAfresh();
    let node = this.#root;
    if (defaults) node = node.get(DEFAULTS_KEY, defaults.json) ?? node.add(DEFAULTS_KEY, defaults.json);
    for (const key in tags) {
      const child = node.get(key, tags[key]);
      if (!child) this.#bytes += NODE_BYTES;
      node = child ?? node.add(key, tags[key]);
    }
    node.series = this.#byTags.get(json) ?? new SeriesState(json, this.#floor, checked);
    this.#byTags.set(json, node.series);
    this.#bytes += SERIES_BYTES + 3 * json.length;
    return node.series;
  }

  #startAfresh(): void {
    for (const series of this.#byTags.values()) {
      series.isRetired = true;
      if (this.#floor.isBefore(series)) this.#floor.set(series);
    }
    this.#root = new TagNode();
    this.#byTags = new Map();
    this.#bytes = 0;
  }
}
