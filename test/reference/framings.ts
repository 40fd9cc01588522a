// "Framings" in docs/format.md.
import xxhash from 'xxhash-wasm';
import { decodePage } from './code.js';
import type { Code } from './codes.js';
import { type Bits, bytesOf, Damaged, damagedIf, type Page, valueOf } from './conventions.js';

const { h64, h64Raw } = await xxhash();

const payloadOf = (code: Code, pages: Page[]): Bits =>
  pages.flatMap((page) => decodePage(code, page).payload);

export function decodeBits(code: Code, pages: Page[]): Uint8Array {
  return new TextEncoder().encode(payloadOf(code, pages).join(''));
}

export function decodeBlocks(code: Code, pages: Page[]): Uint8Array {
  return Uint8Array.from(pages.flatMap((page) => [...bytesOf(payloadOf(code, [page]))]));
}

/** The checksum of a frame's bytes: its header and its data. */
function checksumOf({ scheme, n, m, min, max }: Code, frame: Uint8Array): number {
  const code = h64(`${scheme} ${n} ${m} ${min} ${max}`, 0n);
  const content = h64Raw(frame.slice(16), code);
  return Number(h64Raw(frame.slice(6, 16), content) % 2n ** 48n);
}

/** The frame at the start of `pages`, through checks 1 and 2. */
function readFrame(code: Code, pages: Page[]) {
  const pagesFor = (length: number) => Math.ceil((8 * (16 + length)) / code.k);
  const fullLength = Math.floor((Math.ceil(131072 / code.k) * code.k) / 8) - 16;
  damagedIf(pages.length < pagesFor(0), 'The header is cut short', 'missing');
  const start = payloadOf(code, pages.slice(0, pagesFor(0)));
  const number = (from: number, to: number) => valueOf(start.slice(8 * from, 8 * (to + 1)));

  const length = number(6, 8);
  damagedIf(length > fullLength, 'The length is more than a frame holds', 'length');
  const pageCount = pagesFor(length);
  damagedIf(pages.length < pageCount, 'The frame is cut short', 'missing');
  const rest = payloadOf(code, pages.slice(pagesFor(0), pageCount));
  const bytes = bytesOf(start.concat(rest)).slice(0, 16 + length);
  const checksum = number(0, 5);
  damagedIf(checksum !== checksumOf(code, bytes), 'The checksum disagrees', 'checksum');
  return {
    pageCount,
    checksum,
    full: length === fullLength,
    version: number(9, 9) % 128,
    last: number(9, 9) >= 128,
    previous: number(10, 15),
    data: bytes.slice(16),
  };
}

export function decodeFrames(code: Code, pages: Page[]): Uint8Array {
  let data: number[] = [];
  for (let rest = pages, previous = 0; ;) {
    const frame = readFrame(code, rest);
    rest = rest.slice(frame.pageCount);
    damagedIf(frame.version !== 1, `The version is ${frame.version}`, 'version');
    damagedIf(frame.previous !== previous, 'The frame follows another', 'previous');
    const wellPlaced = frame.last ? rest.length === 0 : frame.full && rest.length > 0;
    damagedIf(!wellPlaced, 'The message does not end at its last frame', 'end');
    data = [...data, ...frame.data];
    if (frame.last) return Uint8Array.from(data);
    previous = frame.checksum;
  }
}

/** The code under which the first frame's checksum agrees. */
export function recognise(codes: Code[], pages: Page[]): Code {
  for (const code of codes) {
    try {
      readFrame(code, pages);
      return code;
    } catch (error) {
      if (!(error instanceof Damaged)) throw error;
    }
  }
  throw new Damaged('checksum', 'The first checksum agrees under no scheme');
}
