// How tags and kinds map onto Vaultaire, which knows only addresses, dicts and payloads with no type.
//
//   { metric: 'a:b' }, float   is the dict   _escaped:1,_float:1,_kind:float,metric:a%3Ab,
//
// and its address is the hash of that text. Stored data is filed by it, so this mapping can never change.

import { viewOf } from '../bytes.js';
import { Address, hashIdentifier, isAddressExtended } from '../vaultaire/address.js';
import { addressHalves } from '../vaultaire/body.js';
import {
  dictFromText,
  dictTextFromWire,
  dictToText,
  makeSourceDict,
  type Pair,
  pairsToText,
  type SourceDict,
  sortPairs,
} from '../vaultaire/source-dict.js';
import { checkWord, unpackAll, type WireFormat, WORD_BYTES } from '../vaultaire/wire.js';
import { isKind, isKindExtended, type Kind } from './point.js';
import { HIDDEN_KEYS, makeTags, type Tags, type TagsInput, tagsFromPairs } from './tags.js';

const DELIMITER = /[:,]/;

interface Meaning {
  readonly tags: Tags;
  readonly kind: Kind;
  readonly isForeign: boolean;
}

/** What a table of series needs of sources, and users do not. The class fills it in. */
export const SourceAccess = {} as {
  /** For text that is known to be a dict. */
  ofText(address: Address, dictText: string): Source;
  /** Remembers the id of a source in the table of this serial number. */
  note(source: Source, table: number, id: number): void;
  /** That id, or -1. */
  noteOf(source: Source, table: number): number;
};

/** An address with its dict: one kind of one series. It holds only the dict's text until more is asked of it. */
export class Source {
  /** The halves of the address, for an `AddressMap`. */
  readonly addressLow: number = 0;
  readonly addressHigh: number = 0;
  #meaning: Meaning | undefined;
  #notedTable = 0;
  #notedId = -1;

  static {
    SourceAccess.ofText = (address, dictText) => new Source(address, dictText);
    SourceAccess.noteOf = (source, table) =>
      #notedId in source && source.#notedTable === table ? source.#notedId : -1;
    SourceAccess.note = (source, table, id) => {
      if (!(#notedId in source)) return;
      source.#notedTable = table;
      source.#notedId = id;
    };
  }

  private constructor(
    readonly address: Address,
    /** The dict's wire form as text. */
    readonly dictText: string,
  ) {
    const halves = addressHalves(address);
    this.addressLow = halves[0];
    this.addressHigh = halves[1];
  }

  /** Counters name their `writer`, so that increments from several clients never overwrite each other. */
  static of(tags: TagsInput, kind: Kind, writer?: string): Source {
    if (writer !== undefined) makeSourceDict({ _writer: writer });
    return Source.#of(Object.entries(makeTags(tags)), kind, writer);
  }

  /** As `of`, and several times faster, for tags that are already text. Of a repeated key the last value counts. */
  static ofPairs(tags: readonly Pair[], kind: Kind): Source {
    const isSound = tags.every((pair) => !HIDDEN_KEYS.has(pair[0]) && pair[0].isWellFormed() && pair[1].isWellFormed());
    const pairs = sortPairs(tags.slice());
    if (isSound && pairs.every((pair, at) => at === 0 || pair[0] !== pairs[at - 1][0])) return Source.#of(pairs, kind);
    return Source.of(Object.fromEntries(tags), kind);
  }

  static #of(tags: readonly Pair[], kind: Kind, writer?: string): Source {
    const dictText = dictTextOf(tags, kind, writer);
    const address = hashIdentifier(dictText);
    return new Source(isKindExtended(kind) ? Address.extended(address) : address, dictText);
  }

  /** For any dict, ours or another program's. */
  static at(address: Address, dict: SourceDict): Source {
    return new Source(address, dictToText(dict));
  }

  /**
   * Sources end to end, as in a contents file of Vaultaire's spool:
   *
   *   | address u64 | length u64 | dict ... |
   */
  static readonly list: WireFormat<readonly Source[]> = {
    toWire(sources) {
      const sizeBytes = sources.reduce((sum, { dictText }) => sum + 2 * WORD_BYTES + Buffer.byteLength(dictText), 0);
      const bytes = Buffer.alloc(sizeBytes);
      const view = viewOf(bytes);
      let at = 0;
      for (const { address, dictText } of sources) {
        const dictBytes = bytes.write(dictText, at + 2 * WORD_BYTES);
        view.setBigUint64(at, checkWord(address, 'An address'), true);
        view.setUint32(at + WORD_BYTES, dictBytes, true);
        at += 2 * WORD_BYTES + dictBytes;
      }
      return new Uint8Array(bytes.buffer, bytes.byteOffset, sizeBytes);
    },
    fromWire: (bytes) =>
      unpackAll(bytes, 'a list of sources', (fields) => {
        const address = fields.word() as Address;
        const dictText = dictTextFromWire(fields.bytes(fields.word()));
        // A dict can be malformed only after its last colon, and is not if one comma follows, at the end.
        const lastColon = dictText.lastIndexOf(':');
        if (lastColon < 0 || dictText.indexOf(',', lastColon) !== dictText.length - 1) {
          dictFromText(dictText.slice(Math.max(lastColon, 0)));
        }
        return new Source(address, dictText);
      }),
  };

  get dict(): SourceDict {
    return dictFromText(this.dictText);
  }

  get tags(): Tags {
    return this.#interpreted.tags;
  }

  get kind(): Kind {
    return this.#interpreted.kind;
  }

  /** True if the dict names no kind, so that `kind` is a guess from the conventions of old collectors. */
  get isForeign(): boolean {
    return this.#interpreted.isForeign;
  }

  get #interpreted(): Meaning {
    this.#meaning ??= interpretSource(this.address, this.dict);
    return this.#meaning;
  }
}

/** The dict of one kind of a series. */
export function dictTextOf(tags: readonly Pair[], kind: Kind, writer?: string): string {
  const pairs: Pair[] = tags.some((pair) => DELIMITER.test(pair[0]) || DELIMITER.test(pair[1]))
    ? [...tags.map(([key, value]): Pair => [escapeText(key), escapeText(value)]), ['_escaped', '1']]
    : tags.slice();
  if (kind === 'float') pairs.push(['_float', '1']);
  pairs.push(['_kind', kind]);
  if (writer !== undefined) pairs.push(['_writer', writer]);
  return pairsToText(sortPairs(pairs));
}

/** The tags and kind that a dict stands for. Unlike `Source`'s getters, it keeps nothing. */
export function interpretSource(address: Address, dict: SourceDict): Meaning {
  const named = dict.get('_kind');
  if (!isKind(named) || isKindExtended(named) !== isAddressExtended(address)) {
    const kind = isAddressExtended(address) ? 'binary' : dict.get('_float') === '1' ? 'float' : 'uint';
    return { tags: tagsFromPairs([...dict].filter(([key]) => key !== '_float')), kind, isForeign: true };
  }
  const restore = dict.get('_escaped') === '1' ? unescapeText : String;
  const visible = [...dict].filter(([key]) => !HIDDEN_KEYS.has(key));
  return {
    tags: tagsFromPairs(visible.map(([key, value]) => [restore(key), restore(value)])),
    kind: named,
    isForeign: false,
  };
}

function escapeText(text: string): string {
  return text.replace(/[%:,]/g, encodeURIComponent);
}

function unescapeText(text: string): string {
  return text.replace(/%(?:25|3A|2C)/gi, decodeURIComponent);
}
