import { PROBLEM_TYPE, type ProblemCode, STATUSES } from '../problems.js';

type Properties = Record<string, object>;

export const integer = (description: string) => ({ type: 'integer', description });
export const text = (description: string) => ({ type: 'string', description });
export const list = (items: object, description: string) => ({ type: 'array', items, description });
export const model = (name: string) => ({ $ref: `${name}#` });

export function object(description: string, required: Properties, optional: Properties = {}) {
  const properties = { ...required, ...optional };
  return { type: 'object', description, required: Object.keys(required), properties };
}

/** A body in JSON. */
export function json(schema: object, example?: unknown) {
  const examples = example === undefined ? {} : { examples: { sample: { value: example } } };
  return { 'application/json': { schema, ...examples } };
}

/** The generator looks for a request's examples in its schemas, and for a response's beside them. */
export function requestBody(content: Record<string, { schema: object; examples?: object }>) {
  const entries = Object.entries(content).map(([type, { schema, examples }]) => {
    return [type, { schema: { ...schema, ...(examples && { 'x-examples': examples }) } }] as const;
  });
  return { content: Object.fromEntries(entries) };
}

/** The responses for these problems, by status. */
export function problems(...codes: ProblemCode[]) {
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

/** A key is needed only where the operator has set some. */
export const OPTIONAL_KEY: Record<string, string[]>[] = [{}, { apiKey: [] }];
