// For Marquise's own packages. It may change in any release.
export { answerOfScan } from './scan/answer.js';
export { type Census, takeCensus } from './scan/census.js';
export { type ListHints, listLabelNames, listLabelSets, listLabelValues } from './scan/listing.js';
export { storageOfScan } from './scan/storage.js';
