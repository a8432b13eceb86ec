/** What can be wrong with a line, in InfluxDB's words where it has some, and what to do about it. */
const REMEDIES = {
  'missing measurement': 'Start the line with a name',
  'missing tag key': 'Write each tag as key=value',
  'missing tag value': 'Write each tag as key=value, and leave out those with no value',
  'invalid tag format': 'Put a backslash before each = in a tag value',
  'duplicate tags': 'Give each tag once',
  'invalid tag key': 'No tag can be named time',
  'missing fields': 'Follow the measurement and tags with a space and field=value',
  'missing field key': 'Write each field as key=value',
  'missing field value': 'Write each field as key=value, and leave out those with no value',
  'invalid field format': 'Write each field as key=value, and put a backslash before spaces and commas in names',
  'invalid field name': 'No field can be named time',
  'unbalanced quotes': 'Close the string, and put a backslash before each quote inside it',
  'invalid number': 'Write a float as -1.5e3, an integer as -1i and an unsigned integer as 1u',
  'invalid float': 'Give a finite number, with digits after any e',
  'integer out of range': 'An integer has 64 bits, so write a larger number as a float',
  'invalid boolean': 'Write true or false, or put text in double quotes',
  'bad timestamp': 'Give the time as a whole number',
  'missing timestamp': 'End the line with a time',
  'time outside range': 'Check the precision, as times run from 1677 to 2262',
  'point is invalid': 'Remove what follows the time',
  'max key length exceeded': 'Keep the measurement, tags and field name under 64 KiB together',
  'line too long': 'Split the line, or look for a quote that is never closed',
};

export type LineProblem = keyof typeof REMEDIES;

/** A line that gave no points. It is not an `Error`, because bad input can hold millions. */
export interface BadLine {
  readonly code: 'BAD_LINE';
  readonly reason: LineProblem;
  /** Counted from 1. */
  readonly line: number;
  /** Later than `line` if a string ran over several. */
  readonly lastLine: number;
  /** The start of the line. */
  readonly text: string;
  readonly message: string;
}

export const EXCERPT_BYTES = 200;

export function badLine(reason: LineProblem, line: number, lastLine: number, text: string): BadLine {
  const where = line === lastLine ? `line ${line}` : `lines ${line} to ${lastLine}`;
  const message = `Cannot parse ${where}, ${JSON.stringify(text)}: ${reason}. ${REMEDIES[reason]}.`;
  return { code: 'BAD_LINE', reason, line, lastLine, text, message };
}
