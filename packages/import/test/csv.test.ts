import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { rowsOfText } from '../src/csv/rows.js';
import { imported } from './support.js';

const lines = (...rows) => `${rows.join('\n')}\n`;
const minutes = (count, rowOf) =>
  Array.from({ length: count }, (_, at) => rowOf(new Date(1_709_546_400_000 + at * 60_000).toISOString(), at));

test('sound CSV is cut into the same cells as csv-parse finds', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a",;\\ \r\né') });
  const spell = (text) => (/^[aé;\\]*$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`);
  fc.assert(
    fc.property(fc.array(fc.array(cell, { maxLength: 4 })), fc.constantFrom('\n', '\r\n'), (rows, end) => {
      const text = rows.map((cells) => ['x', ...cells].map(spell).join() + end).join('');
      expect(rowsOfText(text, ',').map(({ cells }) => cells)).toEqual(parse(text, { relaxColumnCount: true }));
    }),
    { seed: 7, numRuns: 500 },
  );
});

describe('tags and values', () => {
  test.each([
    ['time,value\n2024-03-04,1', ['2024-03-04 1']],
    ['2024-03-04,1\n2024-03-05,2', ['2024-03-04 1', '2024-03-05 2']],
    ['1709510400,a,1,2', ['2024-03-04 column2=a metric=column3 1', '2024-03-04 column2=a metric=column4 2']],
    ['Time,Metric,Host,Value\n2024-03-04,cpu,a,1', ['2024-03-04 Host=a metric=cpu 1']],
    ['time,measurement,low\n2024-03-04,cpu,1', ['2024-03-04 field=low metric=cpu 1']],
    ['time,a,a\n2024-03-04,1,2', ['2024-03-04 metric=a 1', '2024-03-04 metric=a_3 2']],
    ['time,10,20\n2024-03-04,1,2', ['2024-03-04 metric=10 1', '2024-03-04 metric=20 2']],
    ['ts,10,20\n1709510400,1,2', ['2024-03-04 metric=10 1', '2024-03-04 metric=20 2']],
    ['time,sensorId,value\n2024-03-04,7,1', ['2024-03-04 sensorId=7 1']],
    ['time,sensor\n2024-03-04,512', ['2024-03-04 metric=sensor 512']],
    ['time,area,value\n2024-03-04,01067,1', ['2024-03-04 area=01067 1']],
    ['time,country,value\n2024-03-04,NO,1', ['2024-03-04 country=NO 1']],
    ['time,region,value\n2024-03-04,NA,1\n2024-03-04,EU,2', ['2024-03-04 region=NA 1', '2024-03-04 region=EU 2']],
    ['time,seat,value\n2024-03-04,12A,1', ['2024-03-04 seat=12A 1']],
    ['time,host,value\n2024-03-04,,1\n2024-03-05,a,', ['2024-03-04 1']],
    ['time,door\n2024-03-04,on\n2024-03-05,OFF', ['2024-03-04 metric=door true', '2024-03-05 metric=door false']],
    ['time,status\n2024-03-04,up', ['2024-03-04 metric=status "up"']],
    ['time,value,note\n2024-03-04,1,"a ""b""\nc"', ['2024-03-04 1', '2024-03-04 metric=note "a \\"b\\"\\nc"']],
    ['time,note\n2024-03-04,"a \\"b\\", c"', ['2024-03-04 metric=note "a \\"b\\", c"']],
    ['time,pipe,value\n2024-03-04,5" wide,1', ['2024-03-04 pipe="5\\" wide" 1']],
    ['time,value\n2024-03-04,9007199254740993', ['2024-03-04 int:9007199254740993']],
    ['time,value\n2024-03-04,NaN\n2024-03-05,-inf\n2024-03-06,n/a', ['2024-03-04 NaN', '2024-03-05 -Infinity']],
    ['time,value\n2024-03-04,12.5%', ['2024-03-04 12.5']],
    ['time,a,b\n2024-03-04,1\n2024-03-05,2', ['2024-03-04 metric=a 1', '2024-03-05 metric=a 2']],
    ['time,__proto__,value\n2024-03-04,a,1', ['2024-03-04 __proto__=a 1']],
    ['bytes,date\n1709546400,2024-03-04', ['2024-03-04 metric=bytes 1709546400']],
    ['date,response_time\n2024-03-04,12', ['2024-03-04 metric=response_time 12']],
    ['year,value\n2023,1\n2024,2', ['2023-01-01 1', '2024-01-01 2']],
    [
      'name,tags,time,idle\ncpu,"host=a,dc=b",1709510400000000000,1',
      ['2024-03-04 dc=b field=idle host=a metric=cpu 1'],
    ],
    ['name,time,host,idle\ncpu,1709510400000000000,a,1', ['2024-03-04 field=idle host=a metric=cpu 1']],
    ['land,1/22/20,1/23/20\nIT,1,2', ['2020-01-22 land=IT 1', '2020-01-23 land=IT 2']],
    ['land,2020,2021\nIT,1.5,2\nES,,3', ['2020-01-01 land=IT 1.5', '2021-01-01 land=IT 2', '2021-01-01 land=ES 3']],
    ['TIME_PERIOD,value\n2023,1\n2024,:', ['2023-01-01 1']],
    ['Month,value\nJan-24,1', ['2024-01-01 1']],
    ['year,date,value\n2024,20240304,1', ['2024-03-04 metric=year 2024', '2024-03-04 1']],
    ['recorded,value\n1709510400,1\n1709510460,2', ['2024-03-04 1', '2024-03-04T00:01 2']],
    ['Date;Time;value;;\n13/03/2004;18.00.00;2,6;;', ['2004-03-13T18:00 2.6']],
    ['# STN_ID,YYYYMMDD,  HH,  T\n 260,20240304,  24, 48', ['2024-03-05 STN_ID=260 metric=T 48']],
    ['#YY MM DD hh mm value WDIR\n#yr mo dy hr mn m/s degT\n2024 03 04 10 20 5 -', ['2024-03-04T10:20 5']],
    ['Price,Close\nTicker,AAPL\nDate,\n2024-03-04,175.1', ['2024-03-04 metric=Close 175.1']],
    ['MTU (CET/CEST),value\n04.07.2024 02:00 - 04.07.2024 03:00,1', ['2024-07-04 1']],
    ['time,ip,value\n2024-03-04,192.168.100.100,1', ['2024-03-04 ip=192.168.100.100 1']],
    ['time,value,volume\n2024-03-04,1,1.2M', ['2024-03-04 1', '2024-03-04 metric=volume "1.2M"']],
    [`time,zip,value\n'2024-03-04',="01067",'1.5'`, ['2024-03-04 zip=01067 1.5']],
    ['time,value\n2024-03-04,1\n\nSource: the 2024 census', ['2024-03-04 1']],
    ['time;value;kind;tags;mine\n2024-03-04;3;counter;a=b;x', ['2024-03-04 a=b counter:3']],
    ['time,value\n', []],
    ['', []],
  ])('%j', async (file, shown) => {
    expect(await imported(file)).toMatchObject({ shown, problems: [] });
  });

  test('flags overrule each column, and tags from the command line name the metric', async () => {
    const file = lines('made,seen,floor,"a,b",hits,state', '2024-03-04,2024-03-05,3,9,7,up');
    const choices = { time: ['SEEN'], tag: ['3'], ignore: ['made', 'a,b'], value: ['hits:counter,state'] };
    expect((await imported(file, { ...choices, tags: { metric: 'web' } })).shown).toEqual([
      '2024-03-05 field=hits floor=3 metric=web counter:7',
      '2024-03-05 field=state floor=3 metric=web "up"',
    ]);
    await expect(imported(file, { tag: ['flor'] })).rejects.toThrow(/no column "flor".*"floor"/);
    await expect(imported(file, { tag: ['floor'], ignore: ['3'] })).rejects.toThrow(/two roles/);
  });

  test('a number that tells rows of one time apart is a tag', async () => {
    const rows = minutes(3, (time, at) => [1, 2].map((floor) => `${time},${floor},2${at}.5`)).flat();
    const { shown, notes } = await imported(lines('time,floor,value', ...rows));
    expect(shown.slice(0, 2)).toEqual(['2024-03-04T10:00 floor=1 20.5', '2024-03-04T10:00 floor=2 20.5']);
    expect(notes).toEqual([expect.stringContaining('"floor" is read as a tag')]);
  });

  test('text that is new in every row makes no series of its own', async () => {
    const { points } = await imported(lines('time,request,value', ...minutes(100, (time, at) => `${time},r${at}x,1`)));
    expect(new Set(points.map(({ tags }) => JSON.stringify(tags)))).toEqual(new Set(['{}', '{"metric":"request"}']));
  });

  test('rows that replace earlier ones are pointed out', async () => {
    const { notes } = await imported(
      lines('date,value', '2024-03-04,1', '2024-03-05,2', '2024-03-06,2', '2024-03-05,3'),
    );
    expect(notes).toEqual([
      expect.stringMatching(/1 row has the time and tags of an earlier one, first on line 5.*--tag/),
    ]);
  });
});

describe('what is ambiguous', () => {
  test.each([
    ['date,value\n03/04/24,1', /Line 2.*"03\/04\/24".*--date-order dmy/, { dateOrder: 'mdy' }, '2024-03-04 1'],
    ['date,value\n03-04-24,1', /--date-order ymd/, { dateOrder: 'ymd' }, '2003-04-24 1'],
    [
      'date,value\n13/04/2024,1\n04/13/2024,1',
      /day first.*month first.*--date-order/,
      { dateOrder: 'dmy' },
      '2024-04-13 1',
    ],
    ['date,value\n2024-03-04,"1,234"', /Line 2.*"1,234".*--decimal/, { decimal: 'comma' }, '2024-03-04 1.234'],
    ['date;value\n2024-03-04;1.234', /"1.234".*--decimal/, { decimal: 'comma' }, '2024-03-04 1234'],
    ['time,value\n60,1', /"60".*--time-unit/, { timeUnit: 's' }, '1970-01-01T00:01 1'],
    ['host,value\na,1', /--time.*--default-time/, { defaultTime: 0n }, '1970-01-01 host=a 1'],
    ['bytes,value\n1709510400,1', /--time/, { time: ['bytes'] }, '2024-03-04 1'],
    ['time,value\n10:00,1\n10:01,1', /"time".*no date/, undefined, undefined],
    ['time,value\nMar 4 10:00:00,1', /Line 2.*has no year.*--year/, undefined, undefined],
    ['date,value\n2024-03-04,21,5', /Line 2 has 3 cells.*quotes/, undefined, undefined],
  ])('%j stops, and names the flag that settles it', async (file, message, choices, first) => {
    await expect(imported(file)).rejects.toMatchObject({
      code: 'AMBIGUOUS_INPUT',
      message: expect.stringMatching(message),
    });
    if (choices) expect((await imported(file, choices)).shown[0]).toBe(first);
  });

  test('a row far down settles the order of dates and the decimal mark', async () => {
    const file = lines('date,value', ...Array(20_000).fill('03/04/2024,"1,234"'), '03/13/2024,"1,5"');
    expect((await imported(file)).shown[0]).toBe('2024-03-04 1.234');
  });

  test('a zone that has several meanings needs --timezone', async () => {
    const file = lines('time,value', '2024-03-04 15:30 IST,1');
    await expect(imported(file)).rejects.toThrow(/IST.*--timezone/);
    expect((await imported(file, { timezone: 'Asia/Kolkata' })).shown).toEqual(['2024-03-04T10:00 1']);
  });
});

test('the hour that comes twice is told by the order of the rows, and the one that never came is an error', async () => {
  const clocks = ['01:30', '02:00', '02:30', '02:00', '02:30', '03:00'];
  const rows = clocks.map((clock, at) => `2024-10-27 ${clock},${at}`);
  const utc = ['26T23:30 0', '27 1', '27T00:30 2', '27T01:00 3', '27T01:30 4', '27T02:00 5'].map(
    (end) => `2024-10-${end}`,
  );
  const choices = { timezone: 'Europe/Berlin' };
  expect((await imported(lines('time,value', ...rows), choices)).shown).toEqual(utc);
  expect((await imported(lines('time,value', ...rows.toReversed()), choices)).shown).toEqual(utc.toReversed());
  expect((await imported('time,value\n2024-03-31 02:30,1', choices)).problems).toEqual([
    expect.stringMatching(/does not exist/),
  ]);
});

describe('bad rows', () => {
  const good = ['2024-03-01,a,1 kB', '2024-03-02,"b, c",2 kB', '2024-03-03,é,3 kB'];
  test.each([
    [',a,1', /column 1 \("time"\): it has no time/],
    ['yesterday,a,1', /column 1 \("time"\): "yesterday" is not a date/],
    ['now,a,1', /column 1 \("time"\): "now" is not a date/],
    ['never,a,none at all', /column 1 \("time"\): "never" is not a date/],
    ['2024-02-30,a,1', /column 1 \("time"\): "2024-02-30" is not a date/],
    ['#VALUE!,a,1', /column 1 \("time"\): "#VALUE!" is not a date/],
    ['1969-12-31,a,1', /column 1 \("time"\).*outside the years/],
    ['2024-03-09,a,oops', /column 3 \("size"\): "oops" is not a number/],
    ['2024-03-09,a,#DIV/0!', /column 3 \("size"\): "#DIV\/0!" is not a number/],
    ['2024-03-09,a,1e999', /column 3 \("size"\): "1e999" is too large/],
    ['2024-03-09,a,5 kg', /column 3 \("size"\): "5 kg" is in kg/],
    ['2024-03-09,a,1,5', /column 4: the row has 4 cells/],
    ['2024-03-09,a', /column 3 \("size"\): the row has 2 cells/],
    ['2024-03-09,"a,1', /column 2 \("host"\): its quote is never closed/],
  ])('%j is reported by line and column wherever it is, and costs no other', async (bad, message) => {
    for (let at = 0; at <= good.length; at++) {
      const { points, problems } = await imported(lines('time,host,size', ...good.toSpliced(at, 0, bad)));
      expect(problems, `row ${at}`).toEqual([expect.stringMatching(new RegExp(`^Line ${at + 2}, ${message.source}`))]);
      expect(points.map(({ value }) => value)).toEqual([1, 2, 3]);
    }
  });

  test('lines are counted through cells of several lines, and a bad value costs only its own point', async () => {
    const file = 'time,note,value\r\n2024-03-01,"a\r\nb\r\nc",1\r\n\r\n2024-03-02,d,x\r\n2024-03-03,,3\r\n';
    const { points, problems } = await imported(file, { chunkBytes: 5 });
    expect(problems).toEqual([expect.stringMatching(/^Line 6, column 3/)]);
    expect(points.map(({ value }) => value)).toEqual(['a\r\nb\r\nc', 1, 'd', 3]);
  });

  test('a byte that is not UTF-8 is never stored as another letter', async () => {
    const file = Buffer.concat([
      Buffer.from(lines('time,host,size', ...good, '2024-03-04,ü,4 kB')),
      Buffer.from('2024-03-05,\xe9,5 kB', 'latin1'),
    ]);
    expect((await imported(file)).problems).toEqual([expect.stringMatching(/^Line 6, column 2.*--encoding/)]);
  });

  test('a column of numbers that mostly fail does not turn into tags', async () => {
    const { problems } = await imported(lines('time,a,b', '2024-03-04,1,err', '2024-03-05,2,err', '2024-03-06,3,5'));
    expect(problems).toHaveLength(2);
  });

  test('a second table has columns of its own', async () => {
    const file = lines('time,a,b', '2024-03-01,1,2', '2024-03-02,1,2', 'time,b,a', '2024-03-03,2,1');
    expect((await imported(file)).shown.slice(4)).toEqual(['2024-03-03 metric=b 2', '2024-03-03 metric=a 1']);
  });

  test.each([
    [gzipSync(lines('time,value', ...minutes(500, (time, at) => `${time},${at}`))).subarray(0, -30), /cut short/],
    [Buffer.from('504b030414000000', 'hex'), /Save the sheet as CSV/],
    [Buffer.from('<!DOCTYPE html>\n<p>Sign in'), /web page/],
    [Buffer.from(Array.from({ length: 999 }, (_, at) => (at * at * 7) % 251)), /not text/],
  ])('a file that is no table says what it is: %#', async (file, message) => {
    await expect(imported(file)).rejects.toMatchObject({
      code: 'UNREADABLE_INPUT',
      message: expect.stringMatching(message),
    });
  });
});

describe("InfluxDB's annotated CSV gives the points of the same line protocol", () => {
  const LINES = lines('cpu,host=a idle=1.5 1709510400000000000', 'cpu,host=a cores=8i 1709510400000000000');
  const range = '2024-03-01T00:00:00Z,2024-04-01T00:00:00Z,2024-03-04T00:00:00Z';
  const answer = (type, row) => [
    '#group,false,false,true,true,false,false,true,true,true',
    `#datatype,string,long,dateTime:RFC3339,dateTime:RFC3339,dateTime:RFC3339,${type},string,string,string`,
    '#default,_result,,,,,,,,',
    ',result,table,_start,_stop,_time,_value,_field,_measurement,host',
    `,,0,${range},${row},cpu,a`,
    '',
  ];
  const query = [...answer('double', '1.5,idle'), ...answer('long', '8,cores')];
  test.each([
    ['the answer to a query', query.join('\r\n')],
    ['that after a spreadsheet', query.join('\n').replaceAll(',', ';').replace('1.5', '1,5')],
    [
      'a pivoted answer',
      lines(
        '#group,false,false,false,true,true,false,false',
        '#datatype,string,long,dateTime:RFC3339,string,string,double,long',
        ',result,table,_time,_measurement,host,idle,cores',
        ',,0,2024-03-04T00:00:00Z,cpu,a,1.5,8',
      ),
    ],
    [
      'the form for influx write',
      lines(
        '#datatype measurement,tag,double,long,ignored,dateTime:number',
        'm,host,idle,cores,x,time',
        'cpu,a,1.5,8,?,1709510400000000000',
      ),
    ],
    [
      'constants, defaults, formats and a zone',
      lines(
        '#constant measurement,cpu',
        '#constant tag,host,a',
        '#timezone +0100',
        '#datatype dateTime:02/01/2006 15:04,"double:,.",field',
        '#default ,,8i',
        'when,idle,cores',
        '04/03/2024 01:00,"1,5",',
      ),
    ],
    [
      'types in the header',
      lines('m|measurement,host|tag|a,idle|double,cores|long,t|dateTime', 'cpu,,1.5,8,2024-03-04'),
    ],
  ])('%s', async (_, file) => {
    expect(await imported(file)).toMatchObject({ shown: (await imported(LINES)).shown, problems: [] });
  });

  test('an answer without annotations, and one that ends in an error', async () => {
    const bare = query.filter((line) => !line.startsWith('#')).join('\n');
    expect((await imported(bare)).points.map(({ tags, value }) => [tags.field, value])).toEqual([
      ['idle', 1.5],
      ['cores', 8],
    ]);
    const failed = await imported(lines(...query, '#datatype,string,long', ',error,reference', ',out of memory,576'));
    expect(failed.problems).toEqual([expect.stringMatching(/^Line 15.*out of memory/)]);
  });
});
