// A user's program. The check compiles it beside the types that it generates, and runs it.

import assert from 'node:assert/strict';
import createClient from 'openapi-fetch';
import type { paths } from './schema.js';

const client = createClient<paths>({ baseUrl: process.argv[2] });
const params = { query: { n: 64, p: '1/4' } };
const data = Buffer.from('a typed round trip').toString('base64');

const { data: pages } = await client.POST('/encode', { params, body: { data } });
assert.ok(typeof pages === 'object');
const { data: verdict } = await client.POST('/verify', { params, body: pages });
assert.equal(verdict?.valid, true);
const { data: payload } = await client.POST('/decode', { params, body: pages });
assert.ok(typeof payload === 'object');

const { data: plan } = await client.GET('/plan', { params });
const [best] = plan?.schemes ?? [];
assert.ok(best?.available && best.payloadBits > 0 && best.id === pages.scheme);

// @ts-expect-error The types know the schemes.
const { error } = await client.GET('/plan', { params: { query: { n: 64, p: '1', scheme: 'no' } } });
assert.equal(error?.code, 'invalid-parameter');

console.log(Buffer.from(payload.data, 'base64').toString());
