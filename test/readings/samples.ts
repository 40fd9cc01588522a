import { createCodec, type Options } from '../../server/codec/index.js';
import { randomBytes } from '../support/payloads.js';
import { conductances } from './medium.js';

export const SPARSE = { n: 64, p: '1/4' };
export const BALANCED = { n: 64, epsilon: '0.1' };
export const SECTORS = { scheme: 'rc-fill', framing: 'sectors', sector: 1024 } as const;

export const PARITIES = {
  none: {},
  'in cells': { ber: '5e-3' },
  pages: { parity: 'pages', ber: '5e-3' },
} satisfies Record<string, Options>;

/** Its two levels never meet. */
export const CLEAN = conductances(0.4);

export async function written(options: Options, length: number) {
  const codec = await createCodec(options);
  const payload = randomBytes(length);
  return { codec, payload, pages: codec.encode(payload) };
}

export function joined(...parts: Float32Array[]): Float32Array {
  return new Float32Array(new Uint8Array(Buffer.concat(parts.map(bytesOf))).buffer);
}

function bytesOf({ buffer, byteOffset, byteLength }: Float32Array): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
