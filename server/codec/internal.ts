// What the service, the command and the playground need beyond the public entry. None of it is
// part of the package's interface. Each layer chooses what it offers in its own `index.ts`.

export { openCodec } from './codec.js';
export * from './formats/index.js';
export * from './input.js';
export * from './framing/index.js';
export * from './kernels/index.js';
export * from './model/index.js';
export { denserParityWarning, planFor } from './plan.js';
export * from './planning/index.js';
export * from './protection/index.js';
