// What `marquise import` reads from other programs.
import { readFileSync } from 'node:fs';
import { readBatches } from '@marquise/import';
import { collect } from '../support/index.js';

const parse = (bytes) => collect(readBatches(bytes, { onProblem() {} }));
const ofTexts = (...all) => ({ samples: () => all.map((text) => Buffer.from(text)), parse });
const ofFiles = (...names) => ({
  samples: () => names.map((name) => readFileSync(new URL(`../fixtures/${name}`, import.meta.url))),
  parse,
});

export const IMPORT_PARSERS = {
  'imported JSON records': ofTexts(
    '[{"time":"2024-03-04","site":"a","wind":{"speed":1.5}},{"time":"2024-03-05","list":[{"n":1}]}]',
    '{"id":1,"hourly":{"time":[1709510400],"temp":[1]},"low":[[1709510400,2]],"by":{"2024-03-04":3}}',
    '{"columns":["time","n"],"values":[[1709510400000000001,1]]}',
  ),
  'imported JSON series': ofTexts(
    '{"metric":{"__name__":"up"},"values":[1,null],"timestamps":[1709510400000,1709510401000]}',
    '{"data":{"resultType":"matrix","result":[{"metric":{"a":"b"},"values":[[1709510400.5,"+Inf"]]}]}}',
  ),
  'imported Prometheus text': ofTexts(
    '# TYPE up gauge\nup{a="b\\n",c="d"} 1e3 1709510400000\n{"a.b"} NaN 1709510400.5 # {id="1"} 2\n# EOF\n',
  ),
  'imported workbook': ofFiles('table.xlsx'),
};
