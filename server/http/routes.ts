// The routes. Those that take a body share one handler, which negotiates the forms, has `work/`
// admit the job, feeds it the body, and sends its result.

import type { IncomingHttpHeaders } from 'node:http';
import { Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest, RouteHandlerMethod } from 'fastify';
import Negotiator from 'negotiator';
import type { Registry } from 'prom-client';
import {
  formatOfMediaType,
  listSchemes,
  quote,
  readingFormatOfMediaType,
} from '../codec/internal.js';
import { BODY_TYPES, JSON_TYPE, SCHEMAS } from './openapi/operations.js';
import { refusal } from './problems.js';
import {
  type Action,
  type Form,
  type InputForm,
  nextTurn,
  type Outcome,
  type Query,
} from './work/index.js';

const ACTIONS: Action[] = ['encode', 'decode', 'verify', 'repair', 'salvage'];

/** Up to this length, a body usually arrives with its headers. */
const MAX_SHORT_BYTES = 64 << 10;
/** Sent at once, a longer body holds the event loop for tens of milliseconds on a slow host. */
const MAX_UNSLICED_BYTES = 4 << 20;
const SLICE_BYTES = 256 << 10;
const MAX_NEGOTIATIONS = 16;

/** The routes that cost work, and so are behind the API keys. */
export function workRoutes(app: FastifyInstance): void {
  for (const action of ACTIONS) {
    app.post(`/${action}`, { schema: SCHEMAS[action] }, handlerFor(app, action));
  }

  app.get('/plan', { schema: SCHEMAS.plan }, async (request, reply) => {
    requireJsonAccepted(request);
    const query = queryOf(request);
    const scope = (request.exchange.scope = app.work.admitPlan());
    reply.type(`${JSON_TYPE}; charset=utf-8`);
    return app.work.plan(query, scope);
  });
}

/** The routes that need no key: the list of schemes, and what an orchestrator or a monitor asks. */
export function openRoutes(app: FastifyInstance, metrics: Registry): void {
  const schemes = Buffer.from(JSON.stringify({ schemes: listSchemes() }));
  app.get('/schemes', { schema: SCHEMAS.schemes }, (request, reply) => {
    requireJsonAccepted(request);
    reply.type(`${JSON_TYPE}; charset=utf-8`);
    return schemes;
  });

  app.get('/healthz', { schema: SCHEMAS.healthz }, () => ({ status: 'ok' }));

  // A full service stays ready: taking it out would only push its load onto the other replicas.
  app.get('/readyz', { schema: SCHEMAS.readyz }, () => {
    if (app.traffic.ready) return { status: 'ok' };
    throw refusal('overloaded', 'The service is shutting down. Use another replica.');
  });

  // A scrape takes a millisecond or more, so all that come in one turn share it.
  let scrape: Promise<Buffer> | undefined;
  app.get('/metrics', { schema: SCHEMAS.metrics }, (_request, reply) => {
    reply.type(metrics.contentType);
    return (scrape ??= nextTurn().then(async () => {
      scrape = undefined;
      return Buffer.from(await metrics.metrics());
    }));
  });
}

function handlerFor({ work }: FastifyInstance, action: Action): RouteHandlerMethod {
  const route = `/${action}`;
  const negotiate = cachedNegotiation(action === 'verify' ? [JSON_TYPE] : BODY_TYPES);

  return async (request, reply) => {
    const { exchange, headers } = request;
    exchange.route = route;
    const { input, output, responseType } = negotiate(headers);
    const query = queryOf(request);
    const length = Number(headers['content-length'] ?? 0);
    const job = (exchange.scope = work.admit({ action, query, input, output, length }));

    if (exchange.awaitsContinue) await exchange.inviteBody(job);
    // Short requests wait for the others of this turn. They are then coded together and answered
    // together, so each stage finds its code and tables in the processor's cache.
    if (length <= MAX_SHORT_BYTES) await nextTurn();
    await exchange.readBody(job);
    const outcome = (exchange.outcome = await job.run());

    setResultHeaders(reply.type(responseType), outcome);
    if (outcome.body.length <= MAX_UNSLICED_BYTES) return asBuffer(outcome.body);
    reply.header('content-length', outcome.body.length);
    return inTurns(outcome.body);
  };
}

/** Throws `invalid-parameter`. Only a valid query is noted for the log: another may hold a secret. */
function queryOf({ query, server, exchange }: FastifyRequest): Query {
  const { search = '' } = query as { search?: string };
  exchange.query = server.work.query(search);
  exchange.search = search;
  return exchange.query;
}

function setResultHeaders(reply: FastifyReply, outcome: Outcome): void {
  const { scheme, pageCount, correctedCells, worstCodeword, lost, lostBytes, complete } = outcome;
  if (scheme) reply.header('evengrid-scheme', scheme);
  reply.header('evengrid-page-count', pageCount);
  if (correctedCells !== undefined) {
    reply.header('evengrid-corrected-cells', correctedCells);
    reply.header('evengrid-worst-codeword', worstCodeword);
  }
  if (outcome.ones)
    reply.header('evengrid-threshold', outcome.threshold).header('evengrid-ones', outcome.ones);
  if (!lost) return;
  reply.header('evengrid-truncated', outcome.truncated);
  reply.header('evengrid-complete', complete).header('evengrid-lost-bytes', lostBytes);
  const ranges = lost.map(({ start, end }) => `${start}-${end - 1}`);
  if (ranges.length) reply.header('evengrid-lost', ranges.join(','));
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A long body, as a stream that lets other work in between its slices. */
export function inTurns(body: Uint8Array): Readable {
  let start = 0;
  return new Readable({
    read() {
      void nextTurn().then(() => {
        // Once the client has gone, the body's memory may have been released.
        if (this.destroyed) return;
        this.push(body.subarray(start, (start += SLICE_BYTES)));
        if (start >= body.length) this.push(null);
      });
    },
  });
}

/** The forms of a request and of its response. */
interface ContentTypes {
  /** Undefined where the request states no form, as with curl's default type. */
  readonly input: InputForm | undefined;
  readonly output: Form;
  readonly responseType: string;
}

/** `negotiate` for a route that answers in the `offered` types. Clients repeat the same headers. */
function cachedNegotiation(offered: string[]): (headers: IncomingHttpHeaders) => ContentTypes {
  // Comparing with a few entries is quicker than hashing the headers.
  const recent: { type: string; accept: string; types: ContentTypes }[] = [];
  return (headers) => {
    requireUncompressed(headers['content-encoding']);
    requireUncompressed(headers['transfer-encoding']);
    const { 'content-type': type = '', accept = '' } = headers;
    for (const each of recent) if (each.type === type && each.accept === accept) return each.types;
    const types = negotiate(type, accept, offered);
    if (recent.unshift({ type, accept, types }) > MAX_NEGOTIATIONS) recent.pop();
    return types;
  };
}

function negotiate(contentType: string, accept: string, offered: string[]): ContentTypes {
  const [type = ''] = contentType.toLowerCase().match(/[^\s;,]+/) ?? [];
  if (type.startsWith('multipart/')) {
    const cure = 'Send the file itself as the body, as curl does with --data-binary @file.';
    throw refusal('unsupported-media-type', `A multipart body is an envelope. ${cure}`);
  }
  const input = formOf(type) ?? readingFormatOfMediaType(type);
  const preferred = input === 'json' ? [JSON_TYPE, ...offered] : offered;
  // With the charset on offer, `Accept` matches whether it names one or not.
  const [responseType] =
    new Negotiator({ headers: { accept: accept || '*/*' } })
      .mediaType(preferred.map((each) => `${each};charset=utf-8`))
      ?.split(';') ?? [];
  if (!responseType) {
    const cure = `This route answers in ${offered.join(', ')}.`;
    throw refusal('not-acceptable', `Accept is ${quote(accept)}. ${cure}`);
  }
  return { input, output: formOf(responseType) as Form, responseType };
}

function formOf(mediaType: string): Form | undefined {
  return mediaType === JSON_TYPE ? 'json' : formatOfMediaType(mediaType);
}

function requireJsonAccepted({ headers }: FastifyRequest): void {
  negotiate('', headers.accept ?? '', [JSON_TYPE]);
}

function requireUncompressed(codings: string | undefined): void {
  if (!codings || /^(identity|chunked)$/i.test(codings)) return;
  const cure = 'Decompress it, or drop the header to have the compressed bytes coded as they are.';
  throw refusal('unsupported-media-type', `The body is encoded as ${quote(codings)}. ${cure}`);
}
