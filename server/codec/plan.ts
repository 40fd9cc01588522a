// The plan for some parameters: what each scheme carries, which one is chosen, and why not the others.

import { LRUCache } from 'lru-cache';
import { adviser, describeFraming } from './framing/table.js';
import type { Code } from './kernels/code.js';
import type { Limits } from './model/constraint.js';
import { codewordsPerPage } from './model/correction.js';
import { type Parameters, parametersKey } from './model/parameters.js';
import { roundingWarning } from './model/rounding.js';
import { type Scheme, schemeById, type SchemeId, SCHEMES } from './model/schemes.js';
import { bytesPerPage, cellsPerPage } from './model/shape.js';
import { ceilingBits } from './planning/ceiling.js';
import { otherCodes, rankCodes, reasonToPassOver } from './planning/choice.js';
import { causeAgainst, reasonAgainst, type UnavailableCause } from './planning/reasons.js';
import { reliabilityOf } from './planning/reliability.js';
import { parityCellsOf } from './planning/sizing.js';
import { protectionOf } from './protection/index.js';

export interface AvailableScheme {
  id: SchemeId;
  available: true;
  payloadBits: number;
  redundancyBits: number;
  /** Payload bits a cell, to four places. */
  rate: number;
  /** For a scheme that fills subarrays: the most ones in a block of its source, or 0 for plain bits. */
  sourceWeight?: number;
  /** Under `framing=sectors`: the payload bytes of a sector, and the pages that it takes. */
  sectorBytes?: number;
  pagesPerSector?: number;
  /** With `parity=pages`: the pages of each kind in a full frame, or in a sector. */
  dataPages?: number;
  parityPages?: number;
  /** With `parity=pages`: the flipped cells that one codeword is rated for. */
  ratedFlips?: number;
  /** With `parity=pages`: payload bits a cell, counting the parity pages, to four places. */
  netRate?: number;
  /** Under `framing=blocks`: the payload bytes of a page. */
  blockBytes?: number;
  /** If it carries more than the chosen scheme: why it is not chosen. */
  passedOver?: string;
}

export interface UnavailableScheme {
  id: SchemeId;
  available: false;
  cause: UnavailableCause;
  /** Why not, and changes that work. */
  reason: string;
}

export interface Correction {
  /** The flipped cells that each codeword corrects. */
  correct: number;
  /** The codewords of a page. */
  codewords: number;
  /** The cells of a page that are reserved for parity, or 0 if the parity does not fit. */
  parityCells: number;
  /** With `ber`: the longest codeword's chance of failing at that rate, divided by its cells. */
  failuresPerCell?: number;
}

export interface Plan {
  /** The length of a row. */
  n: number;
  rows: number;
  columns: number;
  m?: number;
  pageBytes: number;
  /** Each row's limits, or each subarray's. */
  limits: Limits;
  /** Each column's limits. Absent with subarrays. */
  columnLimits?: Limits;
  /** Present with parity inside the page. */
  correction?: Correction;
  /** A proven upper bound on the payload of any code. */
  ceilingBits: number;
  chosen: SchemeId | null;
  /** The scheme that carries the most. */
  densest: SchemeId | null;
  /** The available ones first, starting with the chosen. Only the named one, given `scheme`. */
  schemes: (AvailableScheme | UnavailableScheme)[];
  /** Present if something in the parameters may not be what was meant. */
  warnings?: string[];
}

/** Plans are kept as JSON, so that each caller gets a copy of its own. */
const plans = new LRUCache<string, string>({ max: 256 });

/** What each scheme carries for these parameters. */
export function planFor(parameters: Parameters): Plan {
  const key = parametersKey(parameters);
  const json = plans.get(key) ?? JSON.stringify(makePlan(parameters));
  plans.set(key, json);
  return JSON.parse(json) as Plan;
}

/**
 * A warning, if parity pages would carry a quarter more than the parity that was asked for. Once the
 * parameters are planned, it sizes another code only where that may be so.
 */
export function denserParityWarning(parameters: Parameters): string | undefined {
  const [chosen] = rankCodes(parameters);
  return chosen && adviser.denserParity(parameters, chosen);
}

function makePlan(parameters: Parameters): Plan {
  const { constraint, parity, scheme } = parameters;
  const { shape, m, limits, columnLimits } = constraint;
  const codes = [...rankCodes(parameters), ...otherCodes(parameters)];
  const [chosen] = codes;
  const [densest] = [...codes].sort((a, b) => b.payloadBits - a.payloadBits);
  const unavailable = (scheme ? [schemeById(scheme)] : SCHEMES).filter((each) => {
    return !codes.some((code) => code.scheme === each);
  });
  const correction = parity.kind === 'cells' ? correctionOf(parameters) : undefined;
  const { warning, ...reliability } = correction?.parityCells ? reliabilityOf(parameters) : {};
  const warnings = [
    denserParityWarning(parameters),
    warning,
    roundingWarning(parameters),
    ...codes.map((code) => describeFraming(parameters, code).warning),
  ].filter((each) => each !== undefined);
  return {
    n: shape.columns,
    ...shape,
    ...(m ? { m } : {}),
    pageBytes: bytesPerPage(shape),
    limits,
    ...(m ? {} : { columnLimits }),
    ...(correction && { correction: { ...correction, ...reliability } }),
    ceilingBits: ceilingBits(constraint),
    chosen: chosen?.scheme.id ?? null,
    densest: densest?.scheme.id ?? null,
    schemes: [
      ...codes.map((code) => describeAvailable(code, chosen ?? code, parameters)),
      ...unavailable.map((each) => describeUnavailable(each, parameters)),
    ],
    ...(warnings.length ? { warnings } : {}),
  };
}

function correctionOf({ constraint, parity: { correct } }: Parameters): Correction {
  const codewords = codewordsPerPage(constraint.shape);
  return { correct, codewords, parityCells: parityCellsOf(constraint, correct) };
}

function describeAvailable(code: Code, chosen: Code, parameters: Parameters): AvailableScheme {
  const { scheme, payloadBits, sourceWeight } = code;
  const cells = cellsPerPage(code.constraint.shape);
  const { unit, sizes } = describeFraming(parameters, code);
  const isDenser = payloadBits > chosen.payloadBits;
  return {
    id: scheme.id,
    available: true,
    payloadBits,
    redundancyBits: cells - payloadBits,
    rate: toFourPlaces(payloadBits, cells),
    ...(scheme.hasSource ? { sourceWeight } : {}),
    ...sizes,
    ...(unit?.parityPages && {
      dataPages: unit.dataPages,
      parityPages: unit.parityPages,
      ratedFlips: protectionOf(parameters).ratedFlips(unit),
      netRate: toFourPlaces(payloadBits * unit.dataPages, cells * unit.pages),
    }),
    ...(isDenser ? { passedOver: reasonToPassOver(code, chosen, parameters) } : {}),
  };
}

function toFourPlaces(bits: number, cells: number): number {
  return Math.round((10_000 * bits) / cells) / 10_000;
}

function describeUnavailable(scheme: Scheme, parameters: Parameters): UnavailableScheme {
  const cause = causeAgainst(scheme, parameters);
  const reason = reasonAgainst(scheme, parameters, adviser);
  return { id: scheme.id, available: false, cause, reason };
}
