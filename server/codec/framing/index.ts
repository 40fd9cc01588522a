export { codeInParts, type Part, type PartResult, runPart } from './parts.js';
export { openRepairer, repairPages, repairPageStream, repairsByDecoding } from './repair.js';
export { openSalvager } from './table.js';
export { type Findings, Output } from './coder.js';
export type { Losses } from './salvage.js';
