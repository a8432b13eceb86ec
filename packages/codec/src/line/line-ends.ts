// Finds where lines end, which is at a newline outside a string value. It can stop and go on at any byte.
import { BACKSLASH, COMMA, EQUALS, HASH, isBlank, NEWLINE, QUOTE, SPACE } from './grammar.js';

// Where in a line the next byte is.
const START = 0;
const SERIES = 1;
const FIELD_KEY = 2;
const VALUE_START = 3;
const VALUE = 4;
const STRING = 5;
const STRING_ESCAPE = 6;
/** In a comment or after the fields, where quotes mean nothing. */
const REST = 7;

export class LineEnds {
  /** How many newlines the strings of this line have held so far. */
  innerNewlines = 0;
  private place = START;
  private previous = 0;

  reset(): void {
    this.innerNewlines = 0;
    this.place = START;
    this.previous = 0;
  }

  /** The position of the newline that ends the line, or -1 if the bytes run out first. */
  find(bytes: Uint8Array, start: number): number {
    let { place, previous } = this;
    for (let at = start; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === NEWLINE) {
        if (place !== STRING && place !== STRING_ESCAPE) return at;
        this.innerNewlines++;
      }
      switch (place) {
        case SERIES:
          if (byte === SPACE && previous !== BACKSLASH) place = FIELD_KEY;
          break;
        case STRING:
          if (byte === BACKSLASH) place = STRING_ESCAPE;
          else if (byte === QUOTE) place = VALUE;
          break;
        case FIELD_KEY:
          if (byte === EQUALS && previous !== BACKSLASH) place = VALUE_START;
          break;
        case VALUE_START:
        case VALUE:
          if (byte === QUOTE && place === VALUE_START) place = STRING;
          else if (byte === COMMA) place = FIELD_KEY;
          else place = byte === SPACE ? REST : VALUE;
          break;
        case STRING_ESCAPE:
          place = STRING;
          break;
        case START:
          if (!isBlank(byte)) place = byte === HASH ? REST : SERIES;
      }
      previous = byte;
    }
    this.place = place;
    this.previous = previous;
    return -1;
  }
}
