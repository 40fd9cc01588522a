// A decoder written from docs/format.md alone, opened with the product's options. To save time it
// takes the sizes that come from trials from the product's plan, as the page allows. The tests of
// sizes run those trials themselves, through `measuredCode`.
import { type Options, plan } from '../../server/codec/index.js';
import { type DecodedPage, decodePage } from './code.js';
import { type Code, codeOf } from './codes.js';
import { pagesOf } from './conventions.js';
import {
  decodeBits,
  decodeBlocks,
  decodeFrames,
  decodeSectors,
  Input,
  recognise,
} from './framings.js';
import { parametersOf } from './parameters.js';
import { ParityPages } from './parity-pages.js';

export const SIZED_BY_TRIALS = ['rc-fill', 'rc-steer', 'subarray-fill'];

/** The code of a scheme, with nothing taken from the product. */
export function measuredCode(scheme: string, options: Options): Code | undefined {
  return codeOf(scheme, parametersOf(options));
}

/** The codes that serve these options. */
export async function referenceCodes(options: Options): Promise<Code[]> {
  const parameters = parametersOf(options);
  return (await plan(options)).schemes.flatMap((entry) => {
    if (!SIZED_BY_TRIALS.includes(entry.id)) return codeOf(entry.id, parameters) ?? [];
    return (entry.available && codeOf(entry.id, parameters, entry)) || [];
  });
}

function payloadOf(input: Input, { framing = 'frames', sector, firstSector }: Options): Uint8Array {
  if (framing !== 'sectors') {
    return { frames: decodeFrames, blocks: decodeBlocks, bits: decodeBits }[framing](input);
  }
  return decodeSectors(input, sector ? Number(sector) : undefined, Number(firstSector ?? 0));
}

export function parityPagesOf(options: Options): ParityPages {
  return new ParityPages(parametersOf(options), options.ber ?? 0);
}

export async function referenceDecode(options: Options, bytes: Uint8Array) {
  const codes = await referenceCodes(options);
  const parityPages = options.parity === 'pages' ? parityPagesOf(options) : undefined;
  const code = options.scheme ? codes[0] : recognise(codes, bytes, parityPages);
  const input = new Input(code, bytes, parityPages);
  return { scheme: input.code.scheme, payload: payloadOf(input, options), ...input.corrections };
}

/** Each page's payload bits, seed and records. */
export function tracePages(code: Code, bytes: Uint8Array): DecodedPage[] {
  return pagesOf(bytes, code).map((page) =>
    decodePage(code, code.codewords?.repair(page).page ?? page),
  );
}
