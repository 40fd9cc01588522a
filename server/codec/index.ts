// The package's entry: all that a program can import from `evengrid`.

import { type Codec, openCodec } from './codec.js';
import { type Repaired, repairPages } from './framing/repair.js';
import type { Options } from './model/options.js';
import { invalid, type Parameters, parseParameters } from './model/parameters.js';
import { type Plan, planFor } from './plan.js';
import { loadKernels } from './kernels/module.js';

export type { ByteSource } from './model/bytes.js';
export type { Cut } from './kernels/slicer.js';
export type { Codec, Readings } from './codec.js';
export type { Shape } from './model/shape.js';
export type { Limits } from './model/constraint.js';
export { type DamageKind, type ErrorCode, EvengridError, type Violation } from './model/errors.js';
export * from './formats/public.js';
export type { Reporting } from './framing/coder.js';
export type { Decoded, DecodeReport, Encoded, Salvaged, SalvageReport } from './framing/framing.js';
export type { Repaired } from './framing/repair.js';
export type { ByteRange } from './framing/salvage.js';
export type { Corrections } from './kernels/reports.js';
export type { FramingName } from './model/framings.js';
export type { Options } from './model/options.js';
export type { Unit } from './model/unit.js';
export type { AvailableScheme, Correction, Plan, UnavailableScheme } from './plan.js';
export type { UnavailableCause } from './planning/reasons.js';
export { listSchemes, type SchemeId, type SchemeInfo } from './model/schemes.js';
export type { Verdict } from './kernels/verify.js';

function parseOptions(options: Options): Parameters {
  const parameters = parseParameters(options);
  if (!parameters.readings) return parameters;
  throw invalid(
    'readings',
    'readings is no option of the library. Call codec.decodeReadings(values).',
  );
}

/** A codec for these limits. Rejects with `invalid-parameter` or `no-scheme`. */
export async function createCodec(options: Options): Promise<Codec> {
  await loadKernels();
  return openCodec(parseOptions(options));
}

/** What each scheme carries for these limits, and which one the planner chooses. */
export async function plan(options: Options): Promise<Plan> {
  await loadKernels();
  return planFor(parseOptions(options));
}

/** Pages as they were written. Parity inside the page needs no scheme or framing for it. */
export async function repair(options: Options, pages: Uint8Array): Promise<Repaired> {
  await loadKernels();
  return repairPages(parseOptions(options), pages);
}
