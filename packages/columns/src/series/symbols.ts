import { compareText, quoteTag } from '@marquise/types/internal';
import { withRoom } from './arrays.js';

/** A tag's key, with the symbol of each value that it has had. */
export interface TagKey {
  readonly id: number;
  readonly name: string;
  readonly symbols: Map<string, number>;
  /** How it starts a tag in `showTags`, which decides the order of series. */
  readonly shown: string;
}

/** Each distinct `key=value` is kept once, under a dense id: its symbol. Nothing is ever removed. */
export class Symbols {
  readonly keys: TagKey[] = [];
  /** By symbol: the id of its key, its value, and how many live sources have it. */
  keyIds = new Uint32Array(16);
  readonly values: string[] = [];
  uses = new Uint32Array(16);
  /** By symbol: its value as `showTags` has it. It is nearly always the same string. */
  readonly #shown: string[] = [];
  readonly #keys = new Map<string, TagKey>();

  get count(): number {
    return this.values.length;
  }

  findKey(name: string): TagKey | undefined {
    return this.#keys.get(name);
  }

  keyOf(symbol: number): TagKey {
    return this.keys[this.keyIds[symbol]];
  }

  intern(name: string, value: string): number {
    const key = this.#keys.get(name) ?? this.#addKey(name);
    return key.symbols.get(value) ?? this.#add(key, value);
  }

  /** The tag as `showTags` has it. */
  show(symbol: number): string {
    return this.keyOf(symbol).shown + this.#shown[symbol];
  }

  /** Series in the order of their symbols are in the order of their `showTags`. */
  readonly compare = (a: number, b: number): number =>
    this.keyIds[a] === this.keyIds[b]
      ? compareText(this.#shown[a], this.#shown[b])
      : compareText(this.keyOf(a).shown, this.keyOf(b).shown);

  #addKey(given: string): TagKey {
    const name = detached(given);
    const key = { id: this.keys.length, name, symbols: new Map<string, number>(), shown: `${quoteTag(name)}=` };
    this.keys.push(key);
    this.#keys.set(name, key);
    return key;
  }

  #add(key: TagKey, given: string): number {
    const value = detached(given);
    const symbol = this.values.push(value) - 1;
    this.#shown.push(quoteTag(value));
    this.keyIds = withRoom(this.keyIds, symbol + 1);
    this.uses = withRoom(this.uses, symbol + 1);
    this.keyIds[symbol] = key.id;
    key.symbols.set(value, symbol);
    return symbol;
  }
}

/** V8 keeps all of a string alive for as long as a slice of it of 13 characters or more is. */
function detached(text: string): string {
  return text.length < 13 ? text : JSON.parse(JSON.stringify(text));
}
