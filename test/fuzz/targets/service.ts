// The service must answer as the library does, and never with a 500, whatever it is sent.
import assert from 'node:assert/strict';
import type { FastifyInstance } from 'fastify';
import { type Codec, writePages } from '../../../server/codec/index.js';
import { FORMATS, FRAMINGS, PAGE_FORMATS, SCHEME_IDS } from '../../../server/codec/internal.js';
import { buildApp } from '../../../server/http/app.js';
import { readSettings } from '../../../server/http/settings.js';
import type { Form } from '../../../server/http/work/index.js';
import { randomCode, type Subject } from '../codes.js';
import { DAMAGE_NAMES } from '../damage.js';
import { damage, randomPair } from '../messages.js';
import { mutate } from '../mutation.js';
import { spoil, validOptions } from '../options.js';
import { attempt, sameBytes } from '../outcomes.js';
import { strangePage } from '../pages.js';
import { randomBlock, shortLength } from '../payloads.js';
import type { Random } from '../random.js';
import type { Target } from './target.js';

const FORMS: Form[] = ['json', ...PAGE_FORMATS];
const ACTIONS = ['encode', 'decode', 'verify', 'repair', 'salvage', 'plan'];
const BYTES_TYPE = FORMATS.bytes.mediaType;
/** The type that curl sends by default, which states no form. */
const UNSTATED_TYPE = 'application/x-www-form-urlencoded';
const ODD_TYPES = ['', '*/*', 'text/csv; charset=utf-16', 'multipart/form-data', ';', 'a/b;q=x'];

const typeOf = (form: Form) => (form === 'json' ? 'application/json' : FORMATS[form].mediaType);

/** What the library makes of pages, under the names of the routes that read them. */
const READERS = {
  decode(codec: Codec, pages: Uint8Array) {
    const { payload, ...report } = codec.decodeDetailed(pages);
    return { bytes: payload, ...report };
  },
  repair(codec: Codec, damaged: Uint8Array) {
    const { pages, ...report } = codec.repairDetailed(damaged);
    return { bytes: pages, ...report };
  },
  salvage(codec: Codec, pages: Uint8Array) {
    const { payload, lost, ...report } = codec.salvage(pages);
    const lostBytes = lost.reduce((sum, { start, end }) => sum + end - start, 0);
    return { bytes: payload, lostBytes, ...report };
  },
};

let service: Promise<FastifyInstance> | undefined;

async function send(
  action: string,
  options: object,
  body: Uint8Array,
  type: string,
  accept: string,
) {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(options)) {
    for (const each of [value ?? []].flat()) query.append(name, String(each));
  }
  const settings = readSettings({ WORKERS: '1', LOG_LEVEL: 'error' });
  service ??= buildApp(settings, { workerModule: new URL('../worker.js', import.meta.url) });
  const headers = { 'content-type': type, accept };
  const post = { method: 'POST', headers, payload: Buffer.from(body) } as const;
  const app = await service;
  const response = await app.inject({ url: `/${action}?${query}`, ...(action !== 'plan' && post) });
  assert(response.statusCode < 500, `${response.statusCode} ${response.body}`);
  const code: string = response.statusCode === 200 ? 'ok' : response.json().code;
  assert(code, `No problem document: ${response.body}`);
  return { code, bytes: response.rawPayload, headers: response.headers };
}

/** A payload, and pages that are intact, damaged or none of the code's. */
async function inputsFor(random: Random, subject: Subject) {
  const { codec } = subject;
  if (codec.framing === 'frames') {
    const pair = randomPair(random, codec, shortLength(random, codec));
    const damaged = random.oneIn(2) && damage(random, codec, pair, random.pick(DAMAGE_NAMES));
    return { payload: pair[0].payload, pages: Buffer.concat(damaged || pair[0].pages) };
  }
  const units = Array.from({ length: random.between(1, 3) }, () => randomBlock(random, codec));
  const payload = Buffer.concat(units);
  if (random.oneIn(3)) return { payload, pages: await strangePage(random, subject) };
  const pages = codec.encode(payload);
  // The highest bit of a byte is always a cell, whatever the length of a row.
  for (let flips = random.below(4); flips > 0; flips--) pages[random.below(pages.length)] ^= 0x80;
  return { payload, pages };
}

const json = (name: string, bytes: Uint8Array) => {
  return Buffer.from(JSON.stringify({ [name]: Buffer.from(bytes).toString('base64') }));
};

export const http: Target = async (random, note) => {
  const subject = await randomCode(random, random.pick(SCHEME_IDS), random.pick(FRAMINGS), 600);
  const { codec, options } = subject;
  note(options);
  const { value: inputs } = await attempt(() => inputsFor(random, subject), 'work-limit');
  if (!inputs) return 'work-limit';
  const { payload, pages } = inputs;
  const isWholePages = pages.length > 0 && pages.length % codec.pageBytes === 0;
  const form = isWholePages ? random.pick(FORMS) : 'bytes';
  const written = form === 'json' ? json('pages', pages) : await writePages(form, pages, codec);

  for (const [action, read] of Object.entries(READERS)) {
    note({ action, form });
    const refusals = ['damaged-pages', 'invalid-body', 'invalid-parameter'] as const;
    const { value, error } = await attempt(() => read(codec, pages), ...refusals);
    // The form may be left unstated where a checksum can tell that it was recognised rightly.
    const isRecognisable = value && action === 'decode' && /frames|sectors/.test(codec.framing);
    const type =
      isRecognisable && form !== 'json' && random.oneIn(2) ? UNSTATED_TYPE : typeOf(form);
    const answer = await send(action, options, written, type, BYTES_TYPE);
    assert.equal(answer.code, error?.code ?? 'ok');
    if (!value) continue;
    const { bytes, ...report } = value;
    assert(sameBytes(answer.bytes, bytes), 'Other bytes over HTTP');
    for (const [field, expected] of Object.entries(report)) {
      // Warnings are sentences, which only JSON carries.
      if (field === 'warnings') continue;
      const header = `evengrid-${field.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
      assert.equal(answer.headers[header], String(expected), header);
    }
  }
  const encoded = await send('encode', options, payload, BYTES_TYPE, BYTES_TYPE);
  if (encoded.code === 'ok') assert(sameBytes(codec.decode(encoded.bytes), payload));
  else assert.equal(encoded.code, 'work-limit');

  const action = random.pick(ACTIONS);
  const query = random.pick([options, options, spoil(random, options), validOptions(random, 600)]);
  const body = action !== 'encode' ? written : form === 'json' ? json('data', payload) : payload;
  const anyType = () => (random.oneIn(4) ? random.pick(ODD_TYPES) : typeOf(random.pick(FORMS)));
  const type = random.oneIn(3) ? random.pick([anyType(), UNSTATED_TYPE]) : typeOf(form);
  const accept = random.oneIn(2) ? anyType() : '*/*';
  note({ action, query, type, accept });
  const sent = random.oneIn(3) ? body : mutate(random, body);
  return (await send(action, query, sent, type, accept)).code;
};
