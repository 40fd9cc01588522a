// What the OpenAPI document says of each route. The parameters and the media types come from the
// codec's own tables. `document.ts` adds the examples.

import type { FastifySchema } from 'fastify';
import {
  FORMATS,
  type OptionInfo,
  OPTIONS,
  optionsFor,
  PAGE_FORMATS,
  PGM,
} from '../../codec/internal.js';
import type { PageFormat } from '../../codec/internal.js';
import { PROBLEM_TYPE, type ProblemCode, STATUSES } from '../problems.js';
import { boolean, integer, list, model, object, text } from './models.js';

declare module 'fastify' {
  interface FastifySchema {
    /** Stands in for `body`, which Fastify allows only where it reads the body itself. */
    takes?: object;
  }
}

export const JSON_TYPE = 'application/json';
const BYTES_TYPE = FORMATS.bytes.mediaType;

/** The types in which pages and payloads can be answered, in order of preference. */
export const BODY_TYPES = [
  ...new Set([BYTES_TYPE, JSON_TYPE, ...PAGE_FORMATS.map((name) => FORMATS[name].mediaType)]),
];

const PAGE_COUNT = { 'Evengrid-Page-Count': integer('The number of pages.') };
const SCHEME = { 'Evengrid-Scheme': text('The scheme of the pages.') };
const CORRECTIONS = {
  'Evengrid-Corrected-Cells': integer('The flipped cells that parity corrected.'),
  'Evengrid-Worst-Codeword': integer(
    'The most cells corrected in one codeword. With parity inside the page, rewrite the pages as this nears `correct`.',
  ),
};
const CUT = {
  'Evengrid-Threshold': {
    type: 'number',
    description: "With `readings`: where the first unit's values divide.",
  },
  'Evengrid-Ones': text(
    'With `readings`: whether the ones are `high`, above the threshold, or `low`.',
  ),
};
const LOSSES = {
  'Evengrid-Truncated': boolean('Under `frames`: whether the last frame was not seen.'),
  'Evengrid-Complete': boolean('Whether nothing is lost, and frames make one whole message.'),
  'Evengrid-Lost-Bytes': integer('The bytes of the payload that are lost.'),
  'Evengrid-Lost': text(
    'The first 50 lost ranges, with both ends inclusive: `0-4095,8192-12287`. Absent if none.',
  ),
};
export const RESULT_HEADERS = { ...SCHEME, ...PAGE_COUNT, ...CORRECTIONS, ...CUT, ...LOSSES };

function parameter(option: OptionInfo): object {
  const { description } = option;
  if (option.type === 'choice') return { ...text(description), enum: option.choices };
  if (option.type === 'boolean') return boolean(description);
  if (option.type === 'ratio') {
    return text(`${description} A decimal or a fraction, ${option.range}, read without rounding.`);
  }
  return { ...integer(description), minimum: option.min, maximum: option.max };
}

function parametersOf(action: string): object {
  const entries = optionsFor(action).map((name) => [name, parameter(OPTIONS[name])] as const);
  return object('The page and its limits.', {}, Object.fromEntries(entries));
}

const json = (schema: object) => ({ [JSON_TYPE]: { schema } });
const binary = (description: string) => ({ ...text(description), format: 'binary' });

const PAGE_SCHEMAS: Record<PageFormat, object> = {
  bytes: binary('Pages back to back. Each row takes ⌈columns/8⌉ bytes.'),
  text: text('A line for each row, and a blank line between pages.'),
  csv: text('Text with commas between the cells.'),
  tsv: text('Text with tabs between the cells.'),
  pbm: binary('One PBM image a page.'),
  npy: binary('One numpy array, of shape (pages, rows, columns) or (rows, columns).'),
};

const PAGES = {
  ...json(model('Pages')),
  ...Object.fromEntries(
    PAGE_FORMATS.map((name) => [FORMATS[name].mediaType, { schema: PAGE_SCHEMAS[name] }]),
  ),
};

const PAGES_OR_READINGS = {
  ...PAGES,
  [PGM.mediaType]: { schema: binary('With `readings`: one grey PGM image a page.') },
};

function payload(jsonModel: string) {
  return {
    ...json(model(jsonModel)),
    [BYTES_TYPE]: { schema: binary('Any bytes. So is a payload of any type but JSON.') },
    'text/plain': { schema: text('The bytes of the text, unchanged.') },
  };
}

/** The responses for these problems, by status. */
function problems(...codes: ProblemCode[]) {
  const responses = codes.map((code) => {
    const alike = codes.filter((other) => STATUSES[other] === STATUSES[code]);
    const response = {
      description: `A problem with the code ${alike.map((each) => `\`${each}\``).join(' or ')}.`,
      content: { [PROBLEM_TYPE]: { schema: model('Problem') } },
      ...(code === 'overloaded' && { headers: { 'Retry-After': integer('Seconds to wait.') } }),
    };
    return [STATUSES[code], response] as const;
  });
  return Object.fromEntries(responses);
}

const QUERY_PROBLEMS = [
  'invalid-parameter',
  'unauthorized',
  'not-acceptable',
  'overloaded',
] as const;
const BODY_PROBLEMS = [
  ...QUERY_PROBLEMS,
  'invalid-body',
  'too-large',
  'unsupported-media-type',
] as const;

/** A key is needed only where the operator has set some. */
const OPTIONAL_KEY: Record<string, string[]>[] = [{}, { apiKey: [] }];

const coding = (action: string) => {
  return {
    tags: ['coding'],
    security: OPTIONAL_KEY,
    operationId: action,
    querystring: parametersOf(action),
  };
};
const probe = { tags: ['operations'], security: [] };
const signOfLife = json(object('A sign of life.', { status: text('Always `ok`.') }));

/** The schema of each route, by the name in its path. */
export const SCHEMAS = {
  encode: {
    ...coding('encode'),
    summary: 'Turn a payload into pages',
    description: '`Accept` picks their form. By default JSON gets JSON, and all else gets bytes.',
    takes: { content: payload('Payload') },
    response: {
      200: {
        description: 'Pages that keep the limits.',
        headers: { ...SCHEME, ...PAGE_COUNT },
        content: PAGES,
      },
      ...problems(...BODY_PROBLEMS, 'no-scheme', 'work-limit'),
    },
  },
  decode: {
    ...coding('decode'),
    summary: 'Turn pages back into their payload',
    description:
      'Give the parameters of the encoding. Frames and sectors yield the exact bytes or an error.',
    takes: { content: PAGES_OR_READINGS },
    response: {
      200: {
        description: 'The payload.',
        headers: { ...SCHEME, ...PAGE_COUNT, ...CORRECTIONS, ...CUT },
        content: payload('Payload'),
      },
      ...problems(...BODY_PROBLEMS, 'no-scheme', 'damaged-pages'),
    },
  },
  verify: {
    ...coding('verify'),
    summary: 'Check pages against the limits',
    description:
      'The pages may come from anywhere, and no scheme has to serve the limits. The cells are ' +
      'judged as given, so `ber` and `correct` are ignored.',
    takes: { content: PAGES },
    response: {
      200: { description: 'Valid or not.', headers: PAGE_COUNT, content: json(model('Verdict')) },
      ...problems(...BODY_PROBLEMS),
    },
  },
  repair: {
    ...coding('repair'),
    summary: 'Correct the flipped cells of pages',
    description:
      'Give the `ber` or `correct` of the encoding. With `parity=pages` or `readings`, give all ' +
      'the parameters of `/decode`, and each checksum is checked.',
    takes: { content: PAGES_OR_READINGS },
    response: {
      200: {
        description: 'The pages as they were written.',
        headers: { ...PAGE_COUNT, ...CORRECTIONS, ...CUT },
        content: PAGES,
      },
      ...problems(...BODY_PROBLEMS, 'no-scheme', 'damaged-pages'),
    },
  },
  salvage: {
    ...coding('salvage'),
    summary: 'Decode what is intact of damaged pages',
    description: 'For frames and sectors. The status is 200 as long as anything can be read.',
    takes: { content: PAGES_OR_READINGS },
    response: {
      200: {
        description: 'The payload, with zeros in place of what is lost.',
        headers: RESULT_HEADERS,
        content: payload('Salvaged'),
      },
      ...problems(...BODY_PROBLEMS, 'no-scheme', 'damaged-pages'),
    },
  },
  plan: {
    operationId: 'plan',
    tags: ['planning'],
    security: OPTIONAL_KEY,
    summary: 'See what each scheme carries',
    description: 'Where no scheme fits, `chosen` is null and each scheme gives its reason.',
    querystring: parametersOf('plan'),
    response: {
      200: { description: 'The plan.', content: json(model('Plan')) },
      ...problems(...QUERY_PROBLEMS),
    },
  },
  schemes: {
    operationId: 'listSchemes',
    tags: ['planning'],
    security: [],
    summary: 'List the schemes',
    description: 'Each comes with its constraint, source and range, and parameters that it serves.',
    response: {
      200: {
        description: 'The schemes.',
        content: json(object('The list.', { schemes: list(model('Scheme'), 'Every scheme.') })),
      },
      ...problems('not-acceptable'),
    },
  },
  healthz: {
    ...probe,
    operationId: 'checkHealth',
    summary: 'Liveness',
    description: 'Answers for as long as the event loop turns.',
    response: { 200: { description: 'The service is alive.', content: signOfLife } },
  },
  readyz: {
    ...probe,
    operationId: 'checkReadiness',
    summary: 'Readiness',
    description: 'Fails from the moment that the service is told to stop.',
    response: {
      200: { description: 'Send requests.', content: signOfLife },
      ...problems('overloaded'),
    },
  },
  metrics: {
    ...probe,
    operationId: 'readMetrics',
    summary: 'Prometheus metrics',
    description: 'Requests, bytes, pages, latency, corrections and errors, by route and scheme.',
    response: {
      200: {
        description: 'The metrics.',
        content: { 'text/plain': { schema: text("Prometheus's text format.") } },
      },
    },
  },
} satisfies Record<string, FastifySchema>;
