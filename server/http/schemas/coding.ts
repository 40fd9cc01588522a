import type { FastifySchema } from 'fastify';
import type { ProblemCode } from '../problems.js';
import type { Action } from '../work/job.js';
import { makeExamples } from './examples.js';
import { MODELS } from './models.js';
import { PARAMETERS } from './parameters.js';
import { integer, json, model, OPTIONAL_KEY, problems, requestBody, text } from './parts.js';

declare module 'fastify' {
  interface FastifySchema {
    /** Stands in for `body`, which Fastify allows only where it reads the body itself. */
    takes?: object;
  }
}

const COMMON_PROBLEMS: ProblemCode[] = [
  'invalid-parameter',
  'invalid-body',
  'unauthorized',
  'not-acceptable',
  'too-large',
  'unsupported-media-type',
  'overloaded',
];

const headers = {
  'Evengrid-Scheme': text('The scheme of the pages.'),
  'Evengrid-Page-Count': integer('The number of pages.'),
};

const binary = (description: string) => ({ schema: { ...text(description), format: 'binary' } });

const lines = (description: string, value: string) => {
  return { schema: text(description), examples: { sample: { value } } };
};

/** The documentation of the routes that take a body. */
export function codingSchemas(): Record<Action, FastifySchema> {
  const examples = makeExamples();
  const payload = {
    ...json(model('Payload'), examples.payload),
    'application/octet-stream': binary('Any bytes. So is a body of any unlisted type.'),
    'text/plain': lines('The bytes of the text, unchanged.', examples.payloadText),
  };
  const rows = lines('A line for each row, and a blank line between pages.', examples.pagesText);
  const pages = {
    ...json(model('Pages'), examples.pages),
    'application/octet-stream': binary('Pages back to back, each n rows of ⌈n/8⌉ bytes.'),
    'text/plain': rows,
    'text/csv': rows,
    'image/x-portable-bitmap': binary('One PBM image a page.'),
  };
  // The generator would drop a request's example beside a reference, so these spell their models out.
  const payloadBody = requestBody({ ...payload, ...json(MODELS.Payload, examples.payload) });
  const pagesBody = requestBody({ ...pages, ...json(MODELS.Pages, examples.pages) });
  const common = { tags: ['coding'], security: OPTIONAL_KEY, querystring: PARAMETERS };

  return {
    encode: {
      ...common,
      operationId: 'encode',
      summary: 'Turn a payload into pages',
      description: '`Accept` picks their form. By default JSON gets JSON, and all else gets bytes.',
      takes: payloadBody,
      response: {
        200: { description: 'Pages that keep the limits.', headers, content: pages },
        ...problems(...COMMON_PROBLEMS, 'no-scheme', 'work-limit'),
      },
    },
    decode: {
      ...common,
      operationId: 'decode',
      summary: 'Turn pages back into their payload',
      description: 'Give the parameters of the encoding. Frames yield the exact bytes or an error.',
      takes: pagesBody,
      response: {
        200: { description: 'The payload.', headers, content: payload },
        ...problems(...COMMON_PROBLEMS, 'no-scheme', 'damaged-pages'),
      },
    },
    verify: {
      ...common,
      operationId: 'verify',
      summary: 'Check pages against the limits',
      description: 'The pages may come from anywhere, and no scheme has to serve the limits.',
      takes: pagesBody,
      response: {
        200: { description: 'Valid or not.', content: json(model('Verdict'), examples.verdict) },
        ...problems(...COMMON_PROBLEMS),
      },
    },
  };
}
