// Text that is not Unicode does not say what it is. A code page is taken only if it alone makes words of the bytes.
import iconv from 'iconv-lite';
import { ImportError } from '../errors.js';

const SAMPLE_WORDS = 500;
/** A byte above 127, with the letters and second bytes around it. */
const FOREIGN_WORD = /[A-Za-z]{0,40}(?:[\x80-\xff][\x40-\x7e]?[A-Za-z]{0,40})+/g;
const SIGNS =
  /[°µ€£¥§©®™±×·«»–—‘’“”„…•‰´№\u00a0](?<!\p{L}[£¥©±«„§](?=\p{L}))|(?<=^|[mst])[²³](?!\p{L})|^[½¼¾¿¡]|[ºª]/gu;
const WELL_CASED = /^(?:\p{Lu}+|\p{Lu}?\p{Ll}+(?:[A-Z]\p{Ll}*)*)$/u;
/** Below this many different characters, Chinese may well consist of bytes that are also Korean. */
const PLAINLY_KOREAN = 12;

/** French, German, Spanish, Portuguese, Italian, Catalan, Dutch, the Scandinavian languages and Icelandic. */
const WESTERN = 'àâæçéèêëîïôœùûü äöüßé áéíñóúü áâãàçéêíóôõú àèéìòù àçéèíïòóúü éèëïöü åäöæøé áðéíóúýþæö'.split(' ');
/** Czech, Slovak, Polish, Hungarian, Croatian and Romanian. */
const CENTRAL = 'áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž ąćęłńóśźż áéíóöőúüű čćđšž ăâîşţ'.split(' ');
const TURKISH = ['âçğıİöşü'];

type Test = (words: string[]) => boolean;

/** By rank: a later row is tried only if nothing in an earlier one fits. */
const CANDIDATES: Record<string, Test>[] = [
  // Only Italian has ì, and only to end a word. Inside one, that byte is the ě of Czech.
  { 'windows-1252': (words) => inOneOf(WESTERN)(words) && !words.some((word) => /ì\p{L}/u.test(word)) },
  { 'euc-kr': (words) => isKorean(words) && new Set(words.join('')).size >= PLAINLY_KOREAN },
  { 'windows-1250': inOneOf(CENTRAL), 'windows-1254': inOneOf(TURKISH) },
  { 'windows-1252': inOneOf([WESTERN.join('')]) },
  {
    'windows-1251': (words) => inWords(words, /^[а-яёіїєґў]+$/i) && isMostly(words, /[аеиоуыяі]/i, 0.25, 0.6),
    shift_jis: (words) => inScript(/^[\u3000-ヿ一-鿿！-～℃]+$/)(words) && /[ぁ-ヿ]/.test(words.join('')),
    gbk: (words) => inScript(/^[\u3000-〿一-鿿！-～℃]+$/)(words) && words.every((word) => isEveryday(word, 'gbk')),
    'euc-kr': isKorean,
  },
  { macintosh: inOneOf([WESTERN.join('')]), cp850: inOneOf([WESTERN.join('')]) },
];
const USUAL = ['windows-1252', 'windows-1250', 'windows-1251', 'shift_jis', 'gbk', 'big5', 'euc-kr'];

/** The code page of bytes that are not UTF-8, and a word as it reads in that. */
export function findCodePage(bytes: Buffer, name: string): { encoding: string; example: string } {
  const samples = [...new Set(bytes.toString('latin1').match(FOREIGN_WORD))].slice(0, SAMPLE_WORDS);
  const wordsIn = (encoding: string): string[] =>
    samples.map((word) => iconv.decode(Buffer.from(word, 'latin1'), encoding));
  let fitting: string[] = [];
  for (const rank of CANDIDATES) {
    fitting = Object.keys(rank).filter((encoding) => rank[encoding](wordsIn(encoding)));
    if (fitting.length === 1) return { encoding: fitting[0], example: wordsIn(fitting[0])[0] };
    if (fitting.length > 1) break;
  }
  const readings = (fitting.length > 0 ? fitting : USUAL)
    .map((encoding) => `\n  --encoding ${encoding.padEnd(12)}  ${wordsIn(encoding).slice(0, 3).join(', ')}`)
    .filter((reading) => !reading.includes('\ufffd'));
  throw new ImportError(
    'AMBIGUOUS_INPUT',
    `${name} is not UTF-8, and its code page could not be detected. Name it with --encoding, or save it as UTF-8.${readings.join('')}`,
  );
}

function inOneOf(alphabets: string[]): Test {
  const patterns = alphabets.map((letters) => new RegExp(`^[a-z${letters}]+$`, 'iu'));
  // Other scripts come out as runs of nothing but accents.
  const hasRun = (word: string): boolean => /[^\0-\x7f]{4}|^[^\0-\x7f]{2,}$/.test(word.replace(SIGNS, ''));
  return (words) => !words.some(hasRun) && patterns.some((pattern) => inWords(words, pattern));
}

function inWords(words: string[], letters: RegExp): boolean {
  return words.every(
    (word) =>
      !/^[£¥©]\p{Ll}/u.test(word) &&
      word
        .replace(SIGNS, ' ')
        .split(/[ @[-`{-~]/)
        .every((part) => /^[a-z]*$/i.test(part) || (letters.test(part) && WELL_CASED.test(part))),
  );
}

function inScript(script: RegExp): Test {
  return (words) => words.every((word) => script.test(word.replace(/[ -~]/g, '')));
}

function isMostly(words: string[], letter: RegExp, least: number, most: number): boolean {
  const letters = [...words.join('')];
  const share = letters.filter((each) => letter.test(each)).length / letters.length;
  return share >= least && share <= most;
}

function isKorean(words: string[]): boolean {
  return inScript(/^[가-힣]+$/)(words) && words.every((word) => isEveryday(word, 'euc-kr'));
}

/** In the first part of GB 2312 or KS X 1001, which has the characters of everyday use. */
function isEveryday(word: string, encoding: 'gbk' | 'euc-kr'): boolean {
  const bytes = iconv.encode(word.replace(/[ -~]/g, ''), encoding);
  return bytes.every((byte, index) => byte >= 0xa1 && (index % 2 === 1 || byte <= 0xd7));
}
