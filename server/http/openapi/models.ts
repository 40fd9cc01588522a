// The JSON Schemas of the service's JSON bodies, and the short forms that they are written in.
// They only document: a test holds real answers to them.

import { DAMAGE_KINDS, SCHEME_IDS, UNAVAILABLE_CAUSES } from '../../codec/internal.js';
import { STATUSES } from '../problems.js';

type Properties = Record<string, object>;

export const integer = (description: string) => ({ type: 'integer', description });
export const boolean = (description: string) => ({ type: 'boolean', description });
export const text = (description: string) => ({ type: 'string', description });
export const list = (items: object, description: string) => ({ type: 'array', items, description });
export const model = (name: string) => ({ $ref: `${name}#` });

export function object(description: string, required: Properties, optional: Properties = {}) {
  const properties = { ...required, ...optional };
  return { type: 'object', description, required: Object.keys(required), properties };
}

const choice = (description: string, choices: readonly string[]) => {
  return { ...text(description), enum: choices };
};
const base64 = (subject: string) => ({
  ...text(`${subject} in base64. On input it may be wrapped, unpadded or URL-safe.`),
  contentEncoding: 'base64',
});
const limits = (description: string) => {
  return object(description, { min: integer('Inclusive.'), max: integer('Inclusive.') });
};

const id = model('SchemeId');
const idOrNull = (description: string) => ({ description, anyOf: [id, { type: 'null' }] });
const pageCount = integer('The number of pages.');
const violations = list(model('Violation'), 'The first 100 places outside the limits.');
const warnings = list({ type: 'string' }, 'What may not be as you meant it. Absent if none.');

/** The models, by their names in the OpenAPI document. */
export const MODELS = {
  SchemeId: choice('A construction. `GET /schemes` describes each.', SCHEME_IDS),
  Payload: object('Any bytes.', { data: base64('The payload') }),
  Pages: object(
    'Pages back to back. A request needs only `pages`, and `/repair` answers with no `scheme`.',
    { pages: base64('The pages') },
    { scheme: id, pageCount },
  ),
  Salvaged: object('What could be read of damaged pages.', {
    data: base64('The payload, with zeros in place of what is lost,'),
    lost: list(
      object('A range of bytes.', { start: integer('Inclusive.'), end: integer('Exclusive.') }),
      'The parts of the payload that are lost.',
    ),
    complete: boolean('Whether nothing is lost and, under `frames`, this is one whole message.'),
    truncated: boolean(
      'Under `frames`: whether the last frame was not seen, so the length is unknown.',
    ),
    warnings: list(
      { type: 'string' },
      'On skipped pages, a further message, and frames after a gap.',
    ),
  }),
  Violation: object(
    'A row, column or subarray outside the limits. Positions count from 0.',
    { page: integer('Its page.'), kind: choice('What it is.', ['row', 'column', 'subarray']) },
    {
      row: integer("The row, or a subarray's top row."),
      column: integer("The column, or a subarray's left column."),
      weight: integer('Its number of ones, under limits on weight.'),
      transitions: integer('Its number of changes, under `transitions`.'),
    },
  ),
  Verdict: object(
    'Whether pages keep the limits.',
    {
      valid: boolean('Whether every page does.'),
      pageCount,
      invalidPages: integer('How many do not.'),
      violations,
    },
    { warnings },
  ),
  AvailableScheme: object(
    'A scheme that serves the parameters.',
    {
      id,
      available: { type: 'boolean', const: true },
      payloadBits: integer('The bits that a page carries.'),
      redundancyBits: integer('The other cells of a page.'),
      rate: { type: 'number', description: 'Payload bits a cell, to four places.' },
    },
    {
      sourceWeight: integer('Where subarrays are filled: the most ones in a source block, or 0.'),
      sectorBytes: integer('Under `framing=sectors`: the payload bytes of a sector.'),
      pagesPerSector: integer('Under `framing=sectors`: the pages that a sector takes.'),
      dataPages: integer('With `parity=pages`: the data pages of a full frame, or of a sector.'),
      parityPages: integer('With `parity=pages`: the parity pages that follow those.'),
      ratedFlips: integer('With `parity=pages`: the flipped cells that a codeword is rated for.'),
      netRate: {
        type: 'number',
        description: 'With `parity=pages`: `rate`, counting those pages.',
      },
      blockBytes: integer('Under `framing=blocks`: the payload bytes of a page.'),
      passedOver: text('If it carries more than the chosen scheme: why it is not chosen.'),
    },
  ),
  UnavailableScheme: object('A scheme that does not serve the parameters.', {
    id,
    available: { type: 'boolean', const: false },
    cause: choice('Which part of the parameters it cannot serve.', UNAVAILABLE_CAUSES),
    reason: text('Why not, with parameters that work.'),
  }),
  Plan: object(
    'What each scheme carries.',
    {
      n: integer('The length of a row, which on a square page is its side.'),
      rows: integer('The rows of a page.'),
      columns: integer('The length of a row.'),
      pageBytes: integer('The size of a page.'),
      limits: limits("Each row's limits, or each subarray's."),
      ceilingBits: integer('A proven bound on the payload of any code.'),
      chosen: idOrNull("The planner's choice, if any scheme fits."),
      densest: idOrNull('The scheme that carries the most, if any fits.'),
      schemes: list(
        { oneOf: [model('AvailableScheme'), model('UnavailableScheme')] },
        'The chosen one first. Given `scheme`, only that one.',
      ),
    },
    {
      m: integer('The side of a subarray.'),
      columnLimits: limits("Each column's limits. Absent with `m`."),
      correction: object(
        'Present with parity inside the page.',
        {
          correct: integer('The flipped cells that each codeword corrects.'),
          codewords: integer('The codewords of a page.'),
          parityCells: integer('The cells of a page that parity takes, or 0 if it does not fit.'),
        },
        {
          failuresPerCell: {
            type: 'number',
            description:
              "With `ber`: the longest codeword's chance of failing, divided by its cells.",
          },
        },
      ),
      warnings,
    },
  ),
  Scheme: object('One construction.', {
    id,
    takes: list({ type: 'string' }, 'The parameters whose limits it is made for.'),
    shapes: choice('Whether it serves only square pages, or any.', ['square', 'any']),
    parity: boolean('Whether it holds parity inside the page. Every scheme takes `parity=pages`.'),
    constraint: text('What its pages keep.'),
    source: text('Where it comes from.'),
    range: text('What it needs of the parameters.'),
    redundancy: text('What it spends of a page.'),
    example: {
      type: 'object',
      description: 'Parameters that it serves.',
      additionalProperties: { type: ['integer', 'string'] },
    },
  }),
  Problem: object(
    'An error, as RFC 9457 has it.',
    {
      type: text('Always `about:blank`.'),
      title: text('The name of the status.'),
      status: integer('The HTTP status.'),
      code: choice('The stable name of the error.', Object.keys(STATUSES)),
      detail: text('The cause and the cure.'),
    },
    {
      parameter: text('The parameter at fault.'),
      damage: choice(
        'With `damaged-pages`: `erased` if all pages of the first unit that failed are; `past-repair` if parity could not correct one, or only some are erased; otherwise `mismatch`.',
        DAMAGE_KINDS,
      ),
      firstPage: integer('The first page concerned, counting from 0.'),
      lastPage: integer('The last page concerned.'),
      damagedPages: list(
        { type: 'integer' },
        'The first 100 pages that are erased or past repair.',
      ),
      firstSector: integer('The first sector concerned, by its number on the medium.'),
      lastSector: integer('The last sector concerned.'),
      keepBytes: integer('When bytes follow a whole message: the length of that message.'),
      violations,
    },
  ),
};
