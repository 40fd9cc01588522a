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
import { lessParity, looserLimits, otherShapes, otherSubarrays } from './axes.js';
import { Search } from './search.js';
import { candidateSchemes, sizingOf, takesShape } from './sizing.js';

/**
 * Why a scheme is not available: it is made for another kind of limits, it serves only squares, it
 * cannot hold parity, or these limits are outside its range.
 */
export const UNAVAILABLE_CAUSES = ['other-limits', 'shape', 'parity', 'limits'] as const;
export type UnavailableCause = (typeof UNAVAILABLE_CAUSES)[number];

const MAX_SUGGESTIONS = 2;

const refusals = new LRUCache<string, string>({ max: 256 });

export function causeAgainst(scheme: Scheme, parameters: Parameters): UnavailableCause {
  const { rule, constraint, parity } = parameters;
  if (scheme.kind !== constraint.kind || !scheme.takes.includes(rule.name)) return 'other-limits';
  if (!takesShape(scheme, constraint.shape)) return 'shape';
  return parity.kind === 'cells' && !scheme.parity ? 'parity' : 'limits';
}

/** Why `scheme` carries nothing under these parameters, and what would work. */
export function reasonAgainst(scheme: Scheme, parameters: Parameters): string {
  switch (causeAgainst(scheme, parameters)) {
    case 'other-limits': {
      const needs = `${scheme.takes.join(' or ')} ${scheme.kind === 'subarrays' ? 'with' : 'without'} m`;
      return `It keeps ${scheme.constraint}, so it needs ${needs}. ${exampleOf(scheme)}`;
    }
    case 'shape':
      return `It serves only square pages. ${nameAnother(parameters, 'serves rectangles')}`;
    case 'parity':
      return `It cannot hold parity. ${nameAnother(parameters, 'holds parity')}`;
    case 'limits':
      return explainLimits([scheme], parameters, `It needs ${scheme.range}.`, exampleOf(scheme));
  }
}

/** The error for parameters that the named scheme, or every scheme, fails to serve. */
export function noScheme(parameters: Parameters): EvengridError {
  const key = parametersKey(parameters);
  const message = refusals.get(key) ?? explainRefusal(parameters);
  refusals.set(key, message);
  return new EvengridError('no-scheme', message);
}

function explainRefusal(parameters: Parameters): string {
  const { scheme, constraint } = parameters;
  const { correct } = parameters.parity;
  const limits = isContradictory(constraint) ? 'these limits' : describeConstraint(constraint);
  const pages = correct ? `${limits}, with parity for correct=${correct}` : limits;
  if (scheme) {
    return `${scheme} does not serve ${pages}. ${reasonAgainst(schemeById(scheme), parameters)}`;
  }
  const reason = explainLimits(
    candidateSchemes(parameters),
    parameters,
    'Some pages keep these limits, but no scheme here reaches them.',
    correct
      ? 'Use a larger page, wider limits and less parity.'
      : 'Use a larger page and wider limits.',
  );
  return isContradictory(constraint) ? reason : `No scheme serves ${pages}. ${reason}`;
}

/**
 * The cause and the cure, where `schemes` are of the right kind but carry nothing. `outOfRange` is
 * the cause unless the limits or the parity are to blame, and `advice` the cure unless one is found.
 */
function explainLimits(
  schemes: Scheme[],
  parameters: Parameters,
  outOfRange: string,
  advice: string,
) {
  const { constraint } = parameters;
  const { correct } = parameters.parity;
  const search = new Search(schemes);
  const holdsLessParity = correct > 1 && search.works({ constraint, correct: 1 });
  const isParityAtFault =
    holdsLessParity || (correct > 0 && search.works({ constraint, correct: 0 }));
  const cause = isParityAtFault
    ? `The limits can be served without parity, but leave no room for ${holdsLessParity ? 'so much of it' : 'any'}.`
    : (whyNoCodeExists(constraint) ?? outOfRange);

  // Each group gives one suggestion at most, from the first of its axes that leads anywhere.
  const groups = [
    holdsLessParity ? [lessParity(parameters)] : [],
    [looserLimits(parameters)],
    otherSubarrays(parameters),
    otherShapes(parameters),
  ];
  const changes: string[] = [];
  for (const axes of groups) {
    if (changes.length === MAX_SUGGESTIONS) break;
    const change = axes.reduce<string | undefined>(
      (found, axis) => found ?? search.seek(axis),
      undefined,
    );
    if (change) changes.push(change);
  }
  if (!changes.length) return `${cause} ${advice}`;
  const lead = search.isCutShort ? 'Some that work' : 'The nearest that work';
  return `${cause} ${lead}: ${changes.join(', or ')}.`;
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

/** Names a scheme that serves the parameters, or else one that at least has the missing `ability`. */
function nameAnother(parameters: Parameters, ability: string): string {
  const { constraint } = parameters;
  const { correct } = parameters.parity;
  const able = candidateSchemes({ ...parameters, scheme: undefined }).filter((scheme) => {
    return causeAgainst(scheme, parameters) === 'limits';
  });
  const serving = able.find((scheme) => sizingOf(scheme, constraint, correct).payloadBits > 0);
  if (serving) return `${serving.id} serves these parameters.`;
  return `${able[0]?.id} ${ability}, though not under these limits.`;
}

function exampleOf({ example }: Scheme): string {
  const query = Object.entries(example).map(([name, value]) => `${name}=${value}`);
  return `For example, it serves ${query.join('&')}.`;
}
