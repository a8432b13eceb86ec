import { expect, test } from 'vitest';
import { imported } from './support.js';

const read = (rows, options = {}) => imported(`${rows.join('\n')}\n`, options);
const day = (at) => `2024-03-${13 + at}`;

test.each([
  [
    'an id is no time',
    ['ean,read,value', ...[0, 1].map((at) => `541400000000000077,${day(at)},${at}.5`)],
    '2024-03-14 ean=541400000000000077 1.5',
  ],
  ['a far-off date is no time', ['date,seen,value', '9999-12-31 00:00,2024-03-13,1'], '2024-03-13 1'],
  [
    'a date that never changes loses',
    ['timestamp,seen,value', ...[0, 1, 2].map((at) => `2020-01-01 08:00,${day(at)},${at}.5`)],
    '2024-03-15 2.5',
  ],
  [
    'kinds by series',
    ['time,thing,state', `${day(0)},a,1.5`, `${day(0)},b,on`, `${day(1)},b,off`],
    '2024-03-14 metric=state thing=b false',
  ],
  [
    'devices in turn',
    ['time,card,value', ...['0.1,0,5', '0.11,1,6', '5.1,0,7', '5.11,1,8'].map((end) => `${day(0)} 10:00:0${end}`)],
    '2024-03-13T10:00:05.1 card=0 7',
  ],
  ['clocks across', ['date,12:00,18:00,00:00', `${day(0)},1,2,3`], '2024-03-14 3'],
  [
    'perfmon',
    ['"(PDH-CSV 4.0) (Eastern Standard Time)(300)","value"', '"01/02/2024 10:00:00.000","4"'],
    '2024-01-02T15:00 4',
  ],
  [
    'a duration',
    ['#datatype measurement,duration|1h0.5s,dateTime', 'm,value,time', `a,,${day(0)}`],
    '2024-03-13 metric=a int:3600500000000',
  ],
  ['scaled units', ['time,value', `${day(0)},20 ms`, `${day(1)},30ms`, `${day(2)},1.1s`], '2024-03-15 1100'],
  ['an ISO interval', ['time,value', '2024-03-13T10:00Z/PT1H,1'], '2024-03-13T10:00 1'],
  ['ranges of clocks', ['date,time,value', `${day(0)},04:00-05:00,1`, `${day(0)},05:00-06:00,2`], '2024-03-13T05:00 2'],
  ['offsets are no ranges', ['time,value', `${day(0)} 04:00-05:00,1`, `${day(0)} 05:00-05:00,2`], '2024-03-13T10:00 2'],
  [
    'a year from the title',
    ['Started: 2023-12-31', 'time,value', 'Dec 31 23:59:00,1', 'Jan 1 00:01:00,2'],
    '2024-01-01T00:01 2',
  ],
  [
    'labelled hours across',
    [
      `date,${Array.from({ length: 24 }, (_, at) => `kWh ${at}h`)}`,
      `${day(0)},${Array.from({ length: 24 }, (_, at) => at)}`,
    ],
    '2024-03-13T05:00 metric=kWh 5',
  ],
  ['two readings a day are no clocks', ['date,Temp9am,Temp3pm', `${day(0)},1,2`], '2024-03-13 metric=Temp3pm 2'],
  ['tables whose time has any name', ['read_at,a', `${day(0)},1`, 'read_at,b', `${day(0)},2`], '2024-03-13 metric=b 2'],
  ['a clock of digits after a date', ['time,value', `${day(0)}T1030,1`], '2024-03-13T10:30 1'],
  [
    'annotations under a title',
    ['Jobs,,', '#datatype measurement,duration,dateTime', 'm,value,time', `a,2us,${day(0)}`],
    '2024-03-13 metric=a int:2000',
  ],
  [
    'the year turns back for the next series',
    ['From: 2023-12-31', 'time,host,value', 'Dec 31 10:00,a,1', 'Jan 1 10:00,a,2', 'Dec 31 10:00,b,3'],
    '2023-12-31T10:00 host=b 3',
  ],
  ['a compact time', ['time,value', '20240313:0810,1'], '2024-03-13T08:10 1'],
  ['a compact clock', ['date,time,value', '20240313,5,1', '20240313,810,2'], '2024-03-13T08:10 2'],
  [
    'tables under titles',
    ['Fans', 'time,rpm', `${day(0)},900`, 'Heat', 'time,a,b', `${day(0)},1,2`],
    '2024-03-13 metric=b 2',
  ],
])('%s', async (_, rows, point) => {
  expect(await read(rows)).toMatchObject({ problems: [], shown: expect.arrayContaining([point]) });
});

test.each([
  [['time,value', '24/03/13 10:00,1', '24/03/14 10:00,2'], /--date-order/, { dateOrder: 'ymd' }],
  [['time,value', '240313100000,1'], /--date-order/, { dateOrder: 'ymd' }],
  [['time,value', 'Mar 13 10:00:00,1'], /--year/, { year: 2024 }],
  [['time,value', '133547976000000000,1'], /--time-unit filetime/, { timeUnit: 'filetime' }],
  [['time,value', '638459208000000000,1'], /--time-unit ticks/, { timeUnit: 'ticks' }],
  [
    ['time,value', ...Array.from({ length: 9 }, (_, at) => `${day(0)} 10:00,${at ? at + 0.37 : 1}`)],
    /--tag/,
    { time: ['time'] },
  ],
])('%j stops, and the flag that it names helps', async (rows, message, options) => {
  await expect(read(rows)).rejects.toThrow(message);
  expect((await read(rows, options)).shown[0]).toBe('2024-03-13T10:00 1');
});

test('a total without a label is skipped, above or below its parts', async () => {
  const parts = [`${day(0)},1.5`, `${day(1)},2`];
  for (const rows of [
    [...parts, `${day(0)},3.5`],
    [...parts, ',3.5'],
    [`${day(0)},3.5`, ...parts],
  ]) {
    expect(await read(['time,value', ...rows])).toMatchObject({
      problems: [],
      shown: ['2024-03-13 1.5', '2024-03-14 2'],
    });
  }
});

test('repeats in line protocol are counted', async () => {
  const rows = Array.from({ length: 3000 }, (_, at) => `m v=${at} ${1_700_000_000_000_000_000n + BigInt(at % 2000)}`);
  expect((await read(rows)).notes).toEqual([expect.stringMatching(/^1,000 points have the series and time/)]);
});
