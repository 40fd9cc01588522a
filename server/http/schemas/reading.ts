import type { FastifySchema } from 'fastify';
import { makeExamples } from './examples.js';
import { PARAMETERS } from './parameters.js';
import { json, list, model, object, OPTIONAL_KEY, problems, text } from './parts.js';

// The documentation of the routes that take no body.

export function planSchema(): FastifySchema {
  return {
    operationId: 'plan',
    tags: ['planning'],
    security: OPTIONAL_KEY,
    summary: 'See what each scheme carries',
    description: 'Where no scheme fits, `chosen` is null and each scheme gives its reason.',
    querystring: PARAMETERS,
    response: {
      200: { description: 'The plan.', content: json(model('Plan'), makeExamples().plan) },
      ...problems('invalid-parameter', 'unauthorized', 'not-acceptable', 'overloaded'),
    },
  };
}

const schemes = list(model('Scheme'), 'Every scheme.');

export const SCHEMES_SCHEMA: FastifySchema = {
  operationId: 'listSchemes',
  tags: ['planning'],
  security: [],
  summary: 'List the schemes',
  description: 'Each comes with its constraint, source and range, and parameters that it serves.',
  response: {
    200: { description: 'The schemes.', content: json(object('The list.', { schemes })) },
    ...problems('not-acceptable'),
  },
};

const probe = { tags: ['operations'], security: [] };
const fine = json(object('A sign of life.', { status: text('Always `ok`.') }), { status: 'ok' });

export const HEALTH_SCHEMA: FastifySchema = {
  ...probe,
  operationId: 'checkHealth',
  summary: 'Liveness',
  description: 'Answers for as long as the event loop turns.',
  response: { 200: { description: 'The service is alive.', content: fine } },
};

export const READY_SCHEMA: FastifySchema = {
  ...probe,
  operationId: 'checkReadiness',
  summary: 'Readiness',
  description: 'Fails from the moment that the service is told to stop.',
  response: { 200: { description: 'Send requests.', content: fine }, ...problems('overloaded') },
};

export const METRICS_SCHEMA: FastifySchema = {
  ...probe,
  operationId: 'readMetrics',
  summary: 'Prometheus metrics',
  description: 'Requests, bytes, pages, latency, retries and errors, by route and scheme.',
  response: {
    200: {
      description: 'The metrics.',
      content: { 'text/plain': { schema: text("Prometheus's text format.") } },
    },
  },
};
