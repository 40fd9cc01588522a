// The service's errors. Each has a stable code, and is answered as an RFC 9457 problem document.

import { STATUS_CODES } from 'node:http';
import { detailsOf, type ErrorDetails, EvengridError } from '../codec/internal.js';

export const PROBLEM_TYPE = 'application/problem+json';

/** Every `code` of the service, with its status. */
export const STATUSES = {
  'invalid-parameter': 400,
  'invalid-body': 400,
  'invalid-request': 400,
  unauthorized: 401,
  'not-found': 404,
  'method-not-allowed': 405,
  'not-acceptable': 406,
  'request-timeout': 408,
  'too-large': 413,
  'unsupported-media-type': 415,
  'expectation-failed': 417,
  'no-scheme': 422,
  'damaged-pages': 422,
  'work-limit': 422,
  'headers-too-large': 431,
  'internal-error': 500,
  overloaded: 503,
} as const;

export type ProblemCode = keyof typeof STATUSES;

/** A refusal as plain data, which keeps its fields on the way back from a worker. */
export interface Problem extends ErrorDetails {
  code: ProblemCode;
  detail: string;
}

/** Carries a problem to the error handler. */
export class Refusal extends Error {
  constructor(readonly problem: Problem) {
    super(problem.detail);
  }
}

export function refusal(code: ProblemCode, detail: string): Refusal {
  return new Refusal({ code, detail });
}

/** The problem that `error` stands for, unless it is a fault of the service. */
export function problemOf(error: unknown): Problem | undefined {
  if (error instanceof Refusal) return error.problem;
  if (!(error instanceof EvengridError)) return undefined;
  return { code: error.code, detail: error.message, ...detailsOf(error) };
}

/** The RFC 9457 document. `code` tells problems apart, so `type` and `title` are the generic ones. */
export function documentOf(problem: Problem) {
  const status = STATUSES[problem.code];
  return { type: 'about:blank', title: STATUS_CODES[status], status, ...problem };
}

export function tooLarge(subject: string, limit: number, cure: string): Refusal {
  return refusal('too-large', `${subject}, over this service's limit of ${limit} bytes. ${cure}`);
}
