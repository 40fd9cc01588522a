import { beforeAll, expect, test } from 'vitest';
import { createCodec } from '../../server/codec/index.js';
import { assertWithinLimits, unpackPages } from '../support/checker.js';
import { randomBytes, randomCells, whiteningWord } from '../support/payloads.js';
import { cellsOf, Probe, range, same, weigh } from './probe.js';

let probe: Probe;
beforeAll(async () => {
  probe = await Probe.compile('fill');
});

function checkStuffing(streams: number[][], least: number, most: number): void {
  const cells = streams[0].length;
  const lines = probe.call('newLines', cells, least, most);
  const [stream, line, back] = range(3).map(() => probe.allocate(cells));
  for (const bits of streams) {
    const forcedFrom = range(cells).find((length) => {
      const ones = weigh(bits.slice(0, length));
      return ones === most || length - ones === cells - least;
    });
    const taken = bits.slice(0, forcedFrom);
    const rest = Array(cells - taken.length).fill(+(weigh(taken) < most));
    probe.write(stream, bits);
    same(probe.call('fillLine', lines, line, stream), taken.length, [bits, least, most]);
    same(probe.read(line, cells), [...taken, ...rest], [bits, least, most]);
    same(probe.call('drainLine', lines, line, back), taken.length, [bits, least, most]);
    same(probe.read(back, taken.length), taken, [bits, least, most]);
  }
}

test('stuffing a line, for every stream and range up to 8 cells', () => {
  for (const cells of range(8, 1)) {
    const streams = range(2 ** cells).map((value) => cellsOf(value, cells));
    for (const most of range(cells, 1)) {
      for (const least of range(most)) checkStuffing(streams, least, most);
    }
  }
});

test.each([64, 65, 128, 200])('stuffing a line of %i cells, at every density', (cells) => {
  checkStuffing(
    range(101).map((seed) => randomCells(cells, seed, seed / 100)),
    cells >> 2,
    cells >> 1,
  );
});

test('a fill that fails takes another seed', async () => {
  const options = { n: 17, epsilon: '0.03', scheme: 'rc-fill', framing: 'blocks' } as const;
  const codec = await createCodec(options);
  const code = probe.call('newFill', 17, codec.limits.min, codec.limits.max, codec.payloadBits);
  const at = probe.allocate(64);
  const blocks = range(500).map((seed) => randomBytes(codec.payloadBits >> 3, seed));
  const failed = blocks.filter((block) => {
    probe.memory.set(block, at);
    return probe.call('failedTries', code, at, 8 * block.length);
  });
  expect(failed.length).toBeGreaterThan(0);
  for (const block of failed) {
    const { pages, retries } = codec.encodeDetailed(block);
    expect(retries).toBeGreaterThan(0);
    assertWithinLimits(pages, options);
    expect(codec.decode(pages)).toEqual(block);
  }
});

test.each([62, 63, 64, 65, 70])(
  'a page goes on to the next seed after %i have failed',
  async (failures) => {
    const options = { n: 32, p: 1, scheme: 'rc-steer', framing: 'blocks' } as const;
    const codec = await createCodec(options);
    const at = probe.allocate(codec.pageBytes);
    expect(probe.call('steerAfterRefusals', 32, codec.payloadBits, failures, at)).toBe(failures);
    const page = probe.memory.slice(at, at + codec.pageBytes);
    expect(codec.decode(page)).toEqual(new Uint8Array(codec.payloadBits >> 3));
    // The first 64 seeds are fixed. The probe's random order of the rest is 0, 1, 2, …
    const seed = failures < 64 ? Number(whiteningWord(0n, failures) % 4096n) : failures - 64;
    // With every cell as likely a one as a zero, the first row is the stream's complement.
    expect([...unpackPages(page, 32)[0][0]].slice(0, 12)).toEqual(cellsOf(~seed, 12));
  },
);
