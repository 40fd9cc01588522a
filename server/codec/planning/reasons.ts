// Says why a scheme, or every scheme, does not serve some parameters, and what would work instead.

import { LRUCache } from 'lru-cache';
import {
  type Constraint,
  describeConstraint,
  forcedCell,
  isContradictory,
} from '../model/constraint.js';
import { EvengridError } from '../model/errors.js';
import { type Parameters, parametersKey } from '../model/parameters.js';
import { type Scheme, schemeById } from '../model/schemes.js';
import { protectionOf } from '../protection/index.js';
import type { Adviser } from './advice.js';
import { candidateSchemes, sizingOf, takesShape } from './sizing.js';

/**
 * Why a scheme is not available: it is made for another kind of limits, it serves only squares, it
 * cannot have this kind of parity, or these limits are outside its range.
 */
export const UNAVAILABLE_CAUSES = ['other-limits', 'shape', 'parity', 'limits'] as const;
export type UnavailableCause = (typeof UNAVAILABLE_CAUSES)[number];

const refusals = new LRUCache<string, string>({ max: 256 });

export function causeAgainst(scheme: Scheme, parameters: Parameters): UnavailableCause {
  const { rule, constraint, parity } = parameters;
  if (scheme.kind !== constraint.kind || !scheme.takes.includes(rule.name)) return 'other-limits';
  if (!takesShape(scheme, constraint.shape)) return 'shape';
  if (parity.kind === 'pages') return servesPlain([scheme], constraint) ? 'parity' : 'limits';
  return parity.kind === 'cells' && !scheme.parity ? 'parity' : 'limits';
}

/** Why `scheme` carries nothing under these parameters, and what would work. */
export function reasonAgainst(scheme: Scheme, given: Parameters, adviser: Adviser): string {
  const parameters = { ...given, scheme: scheme.id };
  const cause = causeAgainst(scheme, parameters);
  const example = exampleOf(scheme);
  if (cause === 'other-limits') {
    const needs = `${scheme.takes.join(' or ')} ${scheme.kind === 'subarrays' ? 'with' : 'without'} m`;
    return `It keeps ${scheme.constraint}, so it needs ${needs}. ${example}`;
  }
  if (cause === 'shape') {
    const advice = 'Without scheme, the plan lists those for rectangles.';
    return `It serves only square pages. ${list([adviser.otherScheme(parameters)]) ?? advice}`;
  }
  if (cause === 'parity' && parameters.parity.kind === 'cells') {
    const changes = [adviser.otherParity(parameters), adviser.otherScheme(parameters)];
    const advice = 'Without scheme, the plan lists those that can.';
    return `It cannot hold parity inside the page. ${list(changes) ?? advice}`;
  }
  return explainLimits(parameters, adviser, `It needs ${scheme.range}.`, example);
}

/** The error for parameters that the named scheme, or every scheme, fails to serve. */
export function noScheme(parameters: Parameters, adviser: Adviser): EvengridError {
  const key = parametersKey(parameters);
  const message = refusals.get(key) ?? explainRefusal(parameters, adviser);
  refusals.set(key, message);
  return new EvengridError('no-scheme', message);
}

function explainRefusal(parameters: Parameters, adviser: Adviser): string {
  const { scheme, constraint } = parameters;
  const { kind, correct } = parameters.parity;
  const limits = isContradictory(constraint) ? 'these limits' : describeConstraint(constraint);
  const parity = kind === 'pages' ? 'parity pages' : `parity for correct=${correct}`;
  const pages = kind === 'none' ? limits : `${limits}, with ${parity}`;
  if (scheme) {
    const reason = reasonAgainst(schemeById(scheme), parameters, adviser);
    return `${scheme} does not serve ${pages}. ${reason}`;
  }
  const reason = explainLimits(
    parameters,
    adviser,
    'Some pages keep these limits, but no scheme here reaches them.',
    correct
      ? 'Try a larger page, wider limits and less parity.'
      : 'Try a larger page and wider limits.',
  );
  return isContradictory(constraint) ? reason : `No scheme serves ${pages}. ${reason}`;
}

/**
 * The cause and the cure, where the schemes are of the right kind but carry nothing. `outOfRange` is
 * the cause unless the limits or the parity are to blame, and `advice` the cure unless one is found.
 */
function explainLimits(
  parameters: Parameters,
  adviser: Adviser,
  outOfRange: string,
  advice: string,
) {
  const { constraint, parity } = parameters;
  const isParityAtFault =
    parity.kind !== 'none' && servesPlain(candidateSchemes(parameters), constraint);
  const cause = isParityAtFault
    ? `The limits can be served without parity, but ${whyNoParity(parameters)}.`
    : (whyNoCodeExists(constraint) ?? outOfRange);
  return `${cause} ${list(adviser.changes(parameters, isParityAtFault)) ?? advice}`;
}

function servesPlain(schemes: Scheme[], constraint: Constraint): boolean {
  return schemes.some((scheme) => sizingOf(scheme, constraint, 0).payloadBits > 0);
}

function whyNoParity(parameters: Parameters): string {
  if (parameters.parity.kind === 'cells') return 'not with this amount of it inside the page';
  const { minPayloadBits } = protectionOf(parameters);
  return minPayloadBits === Infinity
    ? 'they leave a parity page fewer than the 64 cells for parity that it needs'
    : `a page then carries under ${minPayloadBits} bits, too few for a frame with parity pages`;
}

function list(changes: (string | undefined)[]): string | undefined {
  const found = changes.filter(Boolean);
  return found.length ? `Changes that work: ${found.join(', or ')}.` : undefined;
}

/** The cause, if the limits allow fewer than the two pages that any code needs. */
function whyNoCodeExists(constraint: Constraint): string | undefined {
  const { shape, m, limits } = constraint;
  if (isContradictory(constraint)) {
    const [part, cells] = m
      ? ['subarray', m * m]
      : limits.min > limits.max
        ? ['row', shape.columns]
        : ['column', shape.rows];
    return (
      `No page can keep these limits: a ${part} has an odd number of cells, ${cells}, ` +
      'and no weight is within epsilon of half of that.'
    );
  }
  const cell = forcedCell(constraint);
  if (cell === undefined) return undefined;
  return `Only the page of all ${cell ? 'ones' : 'zeros'} keeps these limits, so no code can carry a bit.`;
}

function exampleOf({ example }: Scheme): string {
  const query = Object.entries(example).map(([name, value]) => `${name}=${value}`);
  return `For example, it serves ${query.join('&')}.`;
}
