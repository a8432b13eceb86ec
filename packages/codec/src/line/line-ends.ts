// Finds where lines end, which is at a newline outside a string value. It can stop and go on at any byte.
import { BACKSLASH, COMMA, EQUALS, HASH, isBlank, NEWLINE, QUOTE, SPACE } from './grammar.js';

type Place = 'start' | 'series' | 'field key' | 'value start' | 'value' | 'string' | 'string escape' | 'rest';

export class LineEnds {
  /** How many newlines the strings of this line have held so far. */
  innerNewlines = 0;
  private place: Place = 'start';
  private previous = 0;

  reset(): void {
    this.innerNewlines = 0;
    this.place = 'start';
    this.previous = 0;
  }

  /** The position of the newline that ends the line, or -1 if the bytes run out first. */
  find(bytes: Uint8Array, start: number): number {
    let { place, previous } = this;
    for (let at = start; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === NEWLINE) {
        if (place !== 'string' && place !== 'string escape') return at;
        this.innerNewlines++;
      }
      switch (place) {
        case 'series':
          if (byte === SPACE && previous !== BACKSLASH) place = 'field key';
          break;
        case 'string':
          if (byte === BACKSLASH) place = 'string escape';
          else if (byte === QUOTE) place = 'value';
          break;
        case 'field key':
          if (byte === EQUALS && previous !== BACKSLASH) place = 'value start';
          break;
        case 'value start':
        case 'value':
          if (byte === QUOTE && place === 'value start') place = 'string';
          else if (byte === COMMA) place = 'field key';
          else place = byte === SPACE ? 'rest' : 'value';
          break;
        case 'string escape':
          place = 'string';
          break;
        case 'start':
          if (!isBlank(byte)) place = byte === HASH ? 'rest' : 'series';
      }
      previous = byte;
    }
    this.place = place;
    this.previous = previous;
    return -1;
  }
}
