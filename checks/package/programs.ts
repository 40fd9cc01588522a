// What a user of the installed package might write.

export const ROUND_TRIP = `
import { readFileSync, writeFileSync } from 'node:fs';
import { createCodec } from 'evengrid';

const codec = await createCodec({ n: 256, epsilon: '1/20' });
writeFileSync('from-library', codec.decode(codec.encode(readFileSync('data'))));`;

export const WEB_ROUND_TRIP = `
import { createCodec, readPages, writePages } from 'evengrid';

globalThis.roundTrip = async (payload) => {
  const codec = await createCodec({ n: 64, p: 0.25 });
  const text = await writePages('text', codec.encode(payload), codec.n);
  return codec.decode(await readPages('text', text, codec.n));
};`;

/** The expected errors would not arise if the types had fallen back to `any`. */
export const TYPED_USE = `
import { type Codec, createCodec, plan, readPages } from 'evengrid';

const codec: Codec = await createCodec({ n: 64, p: '1/4' });
export const pages: Uint8Array = await readPages('pbm', new Uint8Array(), codec.n);
export const ceiling: number = (await plan({ n: 64, p: 0.25 })).ceilingBits;
// @ts-expect-error
codec.encode('text');
// @ts-expect-error
await createCodec({ n: 64, p: 1, scheme: 'unknown' });`;

/** A module loader that prints what the package imports. lru-cache has a build for each host. */
export const IMPORT_LOGGER = `
import { writeSync } from 'node:fs';

export async function resolve(specifier, context, next) {
  const resolved = await next(specifier, context);
  if (!context.parentURL?.includes('/lru-cache/')) writeSync(1, resolved.url + '\\n');
  return resolved;
}`;
