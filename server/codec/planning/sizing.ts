// What each scheme carries under a constraint. The kernels measure it, which takes up to a second
// on the largest pages, so the results are cached, and one thread can work them out for another.

import { LRUCache } from 'lru-cache';
import { codeName, type Sizing } from '../kernels/code.js';
import { type Kernels, setConstraint } from '../kernels/module.js';
import { type Constraint, forcedCell, isContradictory } from '../model/constraint.js';
import { traitsOf } from '../model/framings.js';
import { isSquare, type Shape } from '../model/shape.js';
import type { Parameters } from '../model/parameters.js';
import { type Scheme, schemeById, SCHEMES } from '../model/schemes.js';
import { withScratch } from '../kernels/instances.js';
import { protectionOf } from '../protection/index.js';

const NOTHING: Sizing = { payloadBits: 0, sourceWeight: 0 };

const sizings = new LRUCache<string, Sizing>({ max: 8192 });

export function takesShape({ shapes }: Scheme, shape: Shape): boolean {
  return shapes === 'any' || isSquare(shape);
}

/** False where it is plain, without measuring, that `scheme` carries nothing. */
export function mayServe(scheme: Scheme, constraint: Constraint, correct: number): boolean {
  if (scheme.kind !== constraint.kind || !takesShape(scheme, constraint.shape)) return false;
  if (correct && !scheme.parity) return false;
  return !isContradictory(constraint) && forcedCell(constraint) === undefined;
}

/** Returns nothing if the scheme is ruled out before its kernel is asked. */
function measure<Result>(
  scheme: Scheme,
  constraint: Constraint,
  correct: number,
  ask: (kernels: Kernels) => Result,
): Result | undefined {
  if (!mayServe(scheme, constraint, correct)) return undefined;
  return withScratch((kernels) => {
    const parityCells = setConstraint(kernels, constraint, correct);
    if (correct && !parityCells) return undefined;
    kernels.selectScheme(scheme.kernel);
    return ask(kernels);
  });
}

/** Whether `scheme` seems to carry anything. Quicker than sizing it, but wrong now and then. */
export function tryOut(scheme: Scheme, constraint: Constraint, correct: number): boolean {
  return (
    measure(scheme, constraint, correct, (kernels) => kernels.measurePayload(true) > 0) === true
  );
}

/** What `scheme` carries under `constraint`. */
export function sizingOf(scheme: Scheme, constraint: Constraint, correct: number): Sizing {
  if (scheme.kind !== constraint.kind) return NOTHING;
  const name = codeName(scheme, constraint, correct);
  const sizing = sizings.get(name) ?? measure(scheme, constraint, correct, askSizing) ?? NOTHING;
  sizings.set(name, sizing);
  return sizing;
}

function askSizing(kernels: Kernels): Sizing {
  return { payloadBits: kernels.measurePayload(false), sourceWeight: kernels.sourceWeight() };
}

/** The cells that parity takes, or 0 if it does not fit. */
export function parityCellsOf(constraint: Constraint, correct: number): number {
  if (isContradictory(constraint)) return 0;
  return withScratch((kernels) => setConstraint(kernels, constraint, correct));
}

/** The named scheme, or all that keep this kind of limits. */
export function candidateSchemes({ scheme, constraint }: Parameters): Scheme[] {
  const schemes = scheme ? [schemeById(scheme)] : SCHEMES;
  return schemes.filter(({ kind }) => kind === constraint.kind);
}

/** Version 1.0 had only square pages, no parity and no sectors. */
function isKnownToFirstVersion(parameters: Parameters): boolean {
  const { constraint, parity } = parameters;
  return parity.kind === 'none' && isSquare(constraint.shape) && !traitsOf(parameters).isNumbered;
}

/**
 * The candidates that the planner chooses among, and so has to size. Where version 1.0 serves the
 * parameters, its choice stands, so that old and new replicas can run side by side.
 */
export function schemesInPlay(parameters: Parameters, size = sizingOf): Scheme[] {
  const { constraint } = parameters;
  const candidates = candidateSchemes(parameters);
  if (!isKnownToFirstVersion(parameters)) return candidates;
  const original = candidates.filter(({ marginPercent }) => marginPercent === undefined);
  const isServed = original.some((scheme) => size(scheme, constraint, 0).payloadBits > 0);
  return isServed ? original : candidates;
}

/** Sizings by code name: plain data that one thread can work out for another. */
export type Sizings = [name: string, sizing: Sizing][];

/** Whether `openCodec` would succeed for these parameters without any planning. */
export function isPlanned(parameters: Parameters): boolean {
  const lookUp = (scheme: Scheme) => {
    return sizings.get(codeName(scheme, parameters.constraint, parameters.parity.correct));
  };
  const known = schemesInPlay(parameters, (scheme) => lookUp(scheme) ?? NOTHING).map(lookUp);
  if (!known.every(Boolean)) return false;
  const { minPayloadBits } = protectionOf(parameters);
  return known.some((sizing) => sizing && sizing.payloadBits >= minPayloadBits);
}

export function exportSizings(parameters: Parameters): Sizings {
  const { constraint } = parameters;
  const { correct } = parameters.parity;
  return schemesInPlay(parameters).map((scheme) => {
    return [codeName(scheme, constraint, correct), sizingOf(scheme, constraint, correct)];
  });
}

export function importSizings(entries: Sizings): void {
  for (const [name, sizing] of entries) sizings.set(name, sizing);
}
