// One table, saved in the many ways that people and programs save it.
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { imported } from './support.js';

const HEADER = ['time', 'site', 'temp', 'count'];
const ROWS = [
  ['2024-03-04 10:00:00', 'Zürich', '21.5', '1200'],
  ['2024-03-04 11:00:00', 'Köln', '-3.25', '15'],
  ['2024-03-15 14:30:00', 'Zürich', '1234.5', '3400'],
];
const POINTS = [
  '2024-03-04T10:00 metric=temp site=Zürich 21.5',
  '2024-03-04T10:00 metric=count site=Zürich 1200',
  '2024-03-04T11:00 metric=temp site=Köln -3.25',
  '2024-03-04T11:00 metric=count site=Köln 15',
  '2024-03-15T14:30 metric=temp site=Zürich 1234.5',
  '2024-03-15T14:30 metric=count site=Zürich 3400',
];

const quoted = (cell) => `"${cell}"`;
function save({ by = ',', header = HEADER, time = undefined, number = String, cell = String, row = (cells) => cells }) {
  const body = ROWS.map(([when, site, ...numbers]) => [
    time ? time(new Date(`${when}Z`)) : when,
    site,
    ...numbers.map((each) => number(Number(each))),
  ]);
  const spell = (text) => (String(text).includes(by) && cell === String ? quoted(text) : cell(text));
  return [header, ...body].map((cells, at) => `${row(cells, at).map(spell).join(by)}\n`).join('');
}
const CLEAN = save({});
const [HEAD, ...BODY] = CLEAN.split(/(?<=\n)/);
const inLocale = (locale, options = {}) => ({
  time: (date) => date.toLocaleString(locale, { timeZone: 'UTC', ...options }),
});
const numbersIn = (locale, options = {}) => ({ number: (number) => number.toLocaleString(locale, options) });
const timeParts = (header, partsOf) =>
  save({ row: ([when, ...rest], at) => [...(at === 0 ? header : partsOf(when)), ...rest] });

const FILES = {
  clean: CLEAN,
  gzipped: gzipSync(CLEAN),
  'gzipped in two parts': Buffer.concat([gzipSync(HEAD), gzipSync(BODY.join(''))]),
  'with a byte-order mark': `\ufeff${save({ cell: quoted })}`,
  'in UTF-16 with tabs': iconv.encode(save({ by: '\t' }).replaceAll('\n', '\r\n'), 'utf-16le', { addBOM: true }),
  'in big-endian UTF-16, gzipped': gzipSync(iconv.encode(CLEAN, 'utf-16be', { addBOM: true })),
  'in UTF-16 with no mark': iconv.encode(CLEAN, 'utf-16le'),
  'in Windows-1252': iconv.encode(CLEAN, 'windows-1252'),
  'with accents apart': CLEAN.normalize('NFD'),
  'with CRLF': CLEAN.replaceAll('\n', '\r\n'),
  'with CR': CLEAN.replaceAll('\n', '\r'),
  'with the CR CR LF of Python on Windows': CLEAN.replaceAll('\n', '\r\r\n'),
  'with no last line end': CLEAN.trimEnd(),
  'with the end mark of DOS': `${CLEAN}\x1a`,
  'with blank rows': `\n${HEAD}\n${BODY.join(',,,\n  \n')},,,\n\n`,
  'with semicolons': save({ by: ';' }),
  'with bars': save({ by: '|' }),
  'with runs of spaces': save({ by: '   ', time: (date) => date.toISOString() }),
  'with spaces after commas and quotes': save({ by: ', ', cell: quoted }),
  'with spaces in quotes': save({ cell: (text) => quoted(` ${text} `) }),
  'with a delimiter at the end': CLEAN.replaceAll('\n', ',\n'),
  'with a delimiter at the end of data only': HEAD + BODY.join('').replaceAll('\n', ',\n'),
  'with a sep line': `sep=;\n${save({ by: ';' })}`,
  'as Markdown': `| ${HEADER.join(' | ')} |\n|---|---|--:|---|\n${ROWS.map((row) => `| ${row.join(' | ')} |\n`).join('')}`,
  'from psql': `${HEADER.join(' | ')}\n----+----+----+----\n${ROWS.map((row) => `${row.join(' | ')}\n`).join('')}(3 rows)\n`,
  'in a code fence': `\`\`\`csv\n${CLEAN}\`\`\`\n`,
  'under a title': `Weather, March 2024\n\n${CLEAN}`,
  'under a title that a spreadsheet has padded': `Weather,,,\n2024-04-01,,,\n,,,\n${CLEAN}`,
  'under details': `Station:,12\nExported:,2024-04-01 09:00\nTime zone:,UTC\n\n${CLEAN}`,
  'under details that start with a date': `2024-04-01 09:00,exported by cron\n${CLEAN}`,
  'under another small table': `latitude,longitude,elevation\n47.4,8.5,408\n\n${CLEAN}`,
  'under comments': `# made on 2024-04-01; don't edit, "please\n# columns: 4\n${CLEAN}# the end\n`,
  'with its header in a comment': `# a log\n# ${CLEAN}`,
  'under group names': `,,Measured,Counted\n${CLEAN}`,
  'with a row of units': `${HEAD},,°C,pcs\n${BODY.join('')}`,
  'from a Campbell logger': `TOA5,roof,CR1000,4711,Std.32,CPU:a.CR1,1234,Hourly\n${HEAD}TS,,Deg C,\n,,Avg,Tot\n${BODY.join('')}`,
  'with totals': `${CLEAN}Total,,1252.75,4615\n`,
  'joined from several files': BODY.map((row) => `\ufeff${HEAD}${row}`).join(''),
  'with the index of pandas': save({ row: (cells, at) => [at === 0 ? '' : at - 1, ...cells] }),
  'with an unnamed time': save({ header: ['', ...HEADER.slice(1)] }),
  'with the time last': save({ row: ([time, ...rest]) => [...rest, time] }),
  'with an empty column': save({ row: (cells, at) => [...cells, at === 0 ? 'rain' : ''] }),
  'with a column of NULL': save({ row: (cells, at) => [...cells, at === 0 ? 'rain' : 'NULL'] }),
  ...Object.fromEntries(
    ['en-US', 'de-DE', 'de-CH', 'fr-FR', 'sv-SE', 'en-IN'].flatMap((locale) =>
      [',', ';', '\t'].map((by) => [
        `with ${locale} numbers and ${JSON.stringify(by)}`,
        save({ by, ...numbersIn(locale) }),
      ]),
    ),
  ),
  'in dollars, as accountants write': save(
    numbersIn('en-US', { style: 'currency', currency: 'USD', currencySign: 'accounting' }),
  ),
  'in euros': save({ by: ';', ...numbersIn('de-DE', { style: 'currency', currency: 'EUR' }) }),
  'with units in the cells': save({ number: (number) => `${number} °C` }),
  'with exponents': save({ number: (number) => number.toExponential().toUpperCase() }),
  'with plus signs': save(numbersIn('en-US', { signDisplay: 'always', useGrouping: false })),
  ...Object.fromEntries(
    'en-US en-GB en-AU en-CA en-IN de-DE fr-FR es-ES it-IT nl-NL pt-BR sv-SE da-DK fi-FI pl-PL cs-CZ hu-HU ru-RU tr-TR ja-JP zh-CN zh-TW ko-KR'
      .split(' ')
      .map((locale) => [`with ${locale} times`, save(inLocale(locale))]),
  ),
  ...Object.fromEntries(
    'en-US en-GB de-DE fr-FR es-ES it-IT nl-NL'
      .split(' ')
      .flatMap((locale) =>
        ['short', 'medium', 'full'].map((dateStyle) => [
          `with ${dateStyle} ${locale} dates`,
          save(inLocale(locale, { dateStyle, timeStyle: 'short' })),
        ]),
      ),
  ),
  'with the times of HTTP': save({ time: (date) => date.toUTCString() }),
  'in seconds': save({ time: (date) => date / 1000 }),
  'in seconds with a fraction': save({ time: (date) => `${date / 1000}.000` }),
  'in milliseconds': save({ time: (date) => +date }),
  'in microseconds': save({ header: ['created_at', ...HEADER.slice(1)], time: (date) => `${+date}000` }),
  'in nanoseconds': save({ time: (date) => `${+date}000000` }),
  'in seconds with an exponent': save({ time: (date) => (date / 1000).toExponential() }),
  "in a spreadsheet's days": save({ header: ['Date', ...HEADER.slice(1)], time: (date) => date / 86_400_000 + 25_569 }),
  'with times as digits': save({ time: (date) => date.toISOString().replace(/\D/g, '').slice(0, 14) }),
  'with a zone in the header': save({
    header: ['Time (UTC+02:00)', ...HEADER.slice(1)],
    time: (date) => new Date(+date + 7_200_000).toISOString().slice(0, 19),
  }),
  'with the date and the time apart': timeParts(['Date', 'Time'], (when) => when.split(' ')),
  'with a date, an hour and a minute': timeParts(['date', 'hour', 'minute'], (when) => when.split(/[ :]/, 3)),
  'with a column for each part': timeParts(['Year', 'Month', 'Day', 'Hour', 'Minute'], (when) =>
    when.split(/\D/, 5).map(Number),
  ),
  'with a column of zones': timeParts(['time', 'timezone'], (when) => [
    when.replace(/ (\d\d)/, (_, hour) => ` ${+hour + 1}`),
    'Europe/Berlin',
  ]),
};

test.each(Object.entries(FILES))('a table %s gives the same points', async (_, file) => {
  expect(await imported(file)).toMatchObject({ shown: POINTS, problems: [] });
});

test('how a pipe is cut makes no difference', async () => {
  for (const name of ['gzipped', 'in UTF-16 with tabs', 'with CRLF', 'with CR', 'with a byte-order mark']) {
    for (const chunkBytes of [1, 7]) expect((await imported(FILES[name], { chunkBytes })).shown, name).toEqual(POINTS);
  }
});

test.each([
  ['2024-03-04T10:00:00.123456789Z', '2024-03-04T10:00:00.123456789'],
  ['2024-03-04 11:00:00+01', '2024-03-04T10:00'],
  ['2024-03-04 15:30:00 +0530', '2024-03-04T10:00'],
  ['2024-03-04 10:00:00,25', '2024-03-04T10:00:00.25'],
  ['2024-03-04 10:00:00.5 +0000 UTC', '2024-03-04T10:00:00.5'],
  ['2024-03-04 11:00:00 +0100 CET', '2024-03-04T10:00'],
  ['2024-03-04T11:00+01:00[Europe/Berlin]', '2024-03-04T10:00'],
  ['2024-03-04 05:00:00 America/New_York', '2024-03-04T10:00'],
  ['2024-03-04 02:00 PST', '2024-03-04T10:00'],
  ['2024-03-04 10:00:00 UTC', '2024-03-04T10:00'],
  ['2024-03-04T10', '2024-03-04T10:00'],
  ['2024-03-04_10-00-00', '2024-03-04T10:00'],
  ['2024:03:04 10:00:00', '2024-03-04T10:00'],
  ['2024.03.04 10:00', '2024-03-04T10:00'],
  ['20240304T100000Z', '2024-03-04T10:00'],
  ['Mon Mar 04 2024 11:00:00 GMT+0100 (Central European Standard Time)', '2024-03-04T10:00'],
  ['Mon Mar  4 11:00:00 CET 2024', '2024-03-04T10:00'],
  ['04/Mar/2024:11:00:00 +0100', '2024-03-04T10:00'],
  ['Mar 4, 2024 @ 10:00:00.000', '2024-03-04T10:00'],
  ['March 4th, 2024 at 10am', '2024-03-04T10:00'],
  ['04-MAR-24 10.00.00.000000 PM', '2024-03-04T22:00'],
  ['04MAR2024:10:00:00', '2024-03-04T10:00'],
  ['3/14/24 12:05 AM', '2024-03-14T00:05'],
  ['04.03.2024 24:00', '2024-03-05'],
  ['4-Mar-24', '2024-03-04'],
  ['20240304', '2024-03-04'],
  ['2024-03', '2024-03-01'],
  ['202403', '2024-03-01'],
  ['Mar 2024', '2024-03-01'],
  ['2024-W10', '2024-03-04'],
  ['2021-W01', '2021-01-04'],
  ['2024-03-04 - 10:00:00', '2024-03-04T10:00'],
  ['2024-Q2', '2024-04-01'],
  ['1709546400.123456789', '2024-03-04T10:00:00.123456789'],
  ['1,709,546,400', '2024-03-04T10:00'],
])('%s is the time %s', async (text, time) => {
  expect(await imported(`time,value\n"${text}",1\n`)).toMatchObject({ shown: [`${time} 1`], problems: [] });
});

test.each([
  ['windows-1252', 'Température °C', 'Besançon'],
  ['windows-1252', 'Feinstaub µg/m³', 'Gießen'],
  ['windows-1250', 'Ciśnienie', 'Łódź'],
  ['windows-1250', 'Rychlost větru', 'Plzeň'],
  ['windows-1251', 'Температура', 'Москва'],
  ['shift_jis', '気温', 'さいたま'],
  ['gbk', '温度', '北京'],
  ['macintosh', 'Größe', 'Zürich'],
])('text in %s is read right, or the message offers that code page: %s', async (encoding, name, site) => {
  const file = iconv.encode(`time,site,${name}\n2024-03-04,${site},1\n`, encoding);
  const { points } = await imported(file).catch((error) => {
    expect(error.message).toContain(`--encoding ${encoding}`);
    return imported(file, { encoding });
  });
  expect(points.map(({ tags }) => tags)).toEqual([{ metric: name, site }]);
});
