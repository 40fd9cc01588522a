export { codeInParts, type Part, type PartResult, runPart } from './parts.js';
export { openRepairer, repairPages, repairPageStream, repairsByDecoding } from './repair.js';
export type { Findings } from './coder.js';
export { openFraming } from './table.js';
export { firstUnitBytes, startsWithPages } from './probe.js';
