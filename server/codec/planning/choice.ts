// Which code the planner chooses, and in what order a decoder tries the others.

import { Code } from '../kernels/code.js';
import type { Parameters } from '../model/parameters.js';
import { FAMILIES, type Scheme } from '../model/schemes.js';
import { protectionOf } from '../protection/index.js';
import { candidateSchemes, schemesInPlay, sizingOf } from './sizing.js';

/** The codes that the planner chooses among: its choice, then the rest. */
export function rankCodes(parameters: Parameters): Code[] {
  const codes = codesByPayload(schemesInPlay(parameters), parameters);
  const original = steadiestFirst(codes.filter(({ scheme }) => scheme.marginPercent === undefined));
  const bitsToBeat = original[0]?.payloadBits ?? 0;
  const winners = codes.filter(({ scheme: { marginPercent }, payloadBits }) => {
    return marginPercent !== undefined && 100 * payloadBits >= (100 + marginPercent) * bitsToBeat;
  });
  return [...new Set([...winners, ...original, ...codes])];
}

/**
 * The codes that serve the parameters but that `rankCodes` leaves out, since they cannot be chosen.
 * Sizing them takes time, so a decoder asks for them only when it has tried the rest.
 */
export function otherCodes(parameters: Parameters): Code[] {
  const inPlay = schemesInPlay(parameters);
  const others = candidateSchemes(parameters).filter((scheme) => !inPlay.includes(scheme));
  return codesByPayload(others, parameters);
}

/** Why the planner chose `chosen`, although `denser` carries more. */
export function reasonToPassOver(denser: Code, chosen: Code, parameters: Parameters): string {
  const { id, marginPercent } = denser.scheme;
  const bits = denser.payloadBits - chosen.payloadBits;
  const percent = Number(((100 * bits) / chosen.payloadBits).toPrecision(2));
  const gain = `It carries ${bits} ${bits === 1 ? 'bit' : 'bits'} (${percent}%) more than ${chosen.scheme.id}`;
  const reason = !schemesInPlay(parameters).includes(denser.scheme)
    ? 'version 1.0 cannot read its pages, so the choice stays as it was in that version'
    : marginPercent === undefined
      ? 'within 0.1% the planner prefers the steadier running time'
      : `it is chosen only for a gain of ${marginPercent}% or more`;
  return `${gain}, but ${reason}. To use it, give scheme=${id}.`;
}

function codesByPayload(schemes: Scheme[], parameters: Parameters): Code[] {
  const { constraint } = parameters;
  const { correct } = parameters.parity;
  const { minPayloadBits } = protectionOf(parameters);
  return schemes
    .map((scheme) => ({ scheme, sizing: sizingOf(scheme, constraint, correct) }))
    .filter(({ sizing }) => sizing.payloadBits >= minPayloadBits)
    .map(({ scheme, sizing }) => new Code(scheme, constraint, correct, sizing))
    .sort((a, b) => b.payloadBits - a.payloadBits);
}

/** Within 0.1% of the most payload, a steadier running time is worth more than the bits. */
function steadiestFirst(byPayload: Code[]): Code[] {
  const maxBits = byPayload[0]?.payloadBits ?? 0;
  const preference = ({ payloadBits, scheme }: Code) =>
    1000 * payloadBits >= 999 * maxBits ? FAMILIES.indexOf(scheme.family) : FAMILIES.length;
  return byPayload.sort((a, b) => preference(a) - preference(b));
}
