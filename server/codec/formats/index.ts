export {
  maxPageCountIn,
  readPages,
  writePages,
  writePageStream,
  writtenLength,
} from './convert.js';
export { misleadingNameWarning } from './foreign.js';
export { BYTES_PER_READING, requireWholePages } from './format.js';
export {
  maxCellsIn,
  type ReadingStatement,
  readingsOf,
  readReadings,
  readReadingStream,
} from './readings.js';
export {
  PGM,
  READING_FORMATS,
  type ReadingFormat,
  readingFormatOfMediaType,
  requirePageFormat,
  formatOfMediaType,
  formatOfName,
  FORMATS,
  PAGE_FORMATS,
  type PageFormat,
} from './table.js';
export { verifyInput, verifyInputStream } from './verdict.js';
