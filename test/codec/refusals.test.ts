// What the planner says of parameters that a scheme, or every scheme, does not serve.

import { expect, onTestFinished, test, vi } from 'vitest';
import {
  type AvailableScheme,
  createCodec,
  type Options,
  plan,
  type UnavailableScheme,
} from '../../server/codec/index.js';
import { codeName } from '../../server/codec/kernels/code.js';
import * as instances from '../../server/codec/kernels/instances.js';
import { describeConstraint } from '../../server/codec/model/constraint.js';
import { parseParameters } from '../../server/codec/model/parameters.js';
import { schemeById } from '../../server/codec/model/schemes.js';
import { exportSizings, importSizings } from '../../server/codec/planning/sizing.js';
import { Random } from '../fuzz/random.js';

const SUGGESTION = /^(\S+)( in place of ber)? \(([\d,]+) bits? a page( on average)?\)$/;

async function densestBits(options: Options): Promise<number> {
  const { schemes } = await plan(options);
  return Math.max(0, ...schemes.map((each) => (each.available ? each.payloadBits : 0)));
}

/** Makes each change that a message suggests, sees it carry what was said, and returns them. */
async function follow(options: Options, message: string): Promise<string[]> {
  const suggestions = /Changes that work: (.*)\.$/.exec(message)?.[1].split(', or ') ?? [];
  const changes: string[] = [];
  for (const suggestion of suggestions) {
    const context = `${suggestion} at ${JSON.stringify(options)}`;
    const [, change, dropsBer, stated, onAverage] = SUGGESTION.exec(suggestion) ?? [];
    const changed = { ...options, ...Object.fromEntries(new URLSearchParams(change)) };
    if (dropsBer) delete changed.ber;
    if (changed.n) changed.rows = changed.columns = undefined;
    const codec = await createCodec(changed);
    const { dataPages = 1, parityPages = 0 } = (await plan(changed)).schemes[0] as AvailableScheme;
    const bits = Math.floor((codec.payloadBits * dataPages) / (dataPages + parityPages));
    expect([stated, !!onAverage], context).toEqual([bits.toLocaleString('en-US'), parityPages > 0]);
    if (change !== 'parity=pages') {
      const plain = { ...changed, ...PLAIN };
      expect(10 * bits, context).toBeGreaterThanOrEqual(await densestBits(plain));
    }
    changes.push(change);
  }
  return changes;
}

const PLAIN = { ber: undefined, correct: undefined, parity: undefined, scheme: undefined };

async function refusalOf(options: Options): Promise<string> {
  const error = await createCodec(options).catch((each) => each);
  expect(error.code).toBe('no-scheme');
  return error.message;
}

test.each<[Options, RegExp]>([
  [{ n: 255, epsilon: 0 }, /No page can keep.*odd number of cells.*n=256/],
  [{ n: 3, epsilon: 0 }, /odd number of cells.*n=[46] /],
  [{ n: 64, p: 0.01 }, /weight exactly 0.*Only the page of all zeros.*p=0.02 .*n=100/],
  [{ n: 64, weight: 64 }, /all ones.*weight=63/],
  [{ n: 64, transitions: 40 }, /transitions=\d+ .*n=\d+/],
  [{ n: 64, m: 2, epsilon: 0.1 }, /epsilon=0.25 .*m=4/],
  [{ n: 16, p: '1/16', scheme: 'rc-bounded-swap' }, /swap indices/],
  [{ n: 6, epsilon: 0, scheme: 'rc-balanced-swap' }, /swap indices/],
  [{ n: 32, p: '3/4', scheme: 'rc-bounded-srt' }, /large enough n/],
  [
    { n: 256, epsilon: 0.1, scheme: 'rc-balanced-srt' },
    /reach far enough past half.*epsilon=0.215 .*n=1\d\d\d/,
  ],
  [{ n: 256, m: 32, epsilon: 0.25, scheme: 'subarray-srt' }, /large enough m/],
  [{ n: 64, m: 8, p: '1/2', scheme: 'subarray-antipodal' }, /m=33/],
  [{ n: 64, p: '1/4', scheme: 'rc-flip' }, /p ≥ 1\/2.*p=0.5/],
  [{ n: 64, p: '1/4', scheme: 'rc-antipodal' }, /p ≥ 1\/2.*p=0.5/],
  [{ n: 48, transitions: 16 }, /Some pages keep these limits, but no scheme.*transitions=15/],
  [{ n: 16, m: 4, epsilon: 0 }, /Some pages keep these limits, but no scheme/],
  [{ rows: 33, columns: 64, epsilon: 0 }, /a column has an odd number.*rows=34/],
  [{ rows: 64, columns: 33, epsilon: 0 }, /a row has an odd number.*columns=34/],
  [{ rows: 33, columns: 65, epsilon: 0 }, /rows=34&columns=66/],
  [{ rows: 16, columns: 256, p: 0.05 }, /all zeros.*p=0.063 .*rows=20/],
  [{ rows: 256, columns: 16, transitions: 4 }, /no scheme here reaches.*transitions=\d/],
  [{ rows: 20, columns: 64, m: 3, p: 0.1 }, /all zeros.*p=0.12 .*m=4/],
  [{ n: 32, p: '1/8', ber: 0.02 }, /correct=\d+\. .*without parity.*ber=\de-\d/],
  [{ n: 16, epsilon: 0, correct: 40 }, /without parity.*correct=\d /],
  [{ n: 64, m: 2, p: '1/4', ber: 0.02 }, /without parity/],
  [{ n: 8, weight: 1, correct: 1 }, /not with this amount.*n=\d/],
  [{ n: 64, transitions: 40, ber: 1e-4 }, /no scheme here reaches.*transitions=\d+/],
  [{ n: 64, p: '1/4', ber: 1e-2 }, /work: parity=pages \(1,9\d\d bits.*ber=7e-3/],
  [{ n: 128, epsilon: 0, ber: 1e-2 }, /work: parity=pages .*ber=/],
  [{ n: 64, p: '1/2', ber: 1e-3, scheme: 'rc-flip' }, /work: parity=pages .*scheme=rc-fill/],
  [{ n: 100, epsilon: 0, correct: 88 }, /work: correct=89 /],
  [{ n: 8, p: '1/4', ber: 1e-3, parity: 'pages' }, /with parity pages.*fewer than the 64 cells/],
  [{ n: 64, m: 2, epsilon: 0.1, ber: 1e-3, parity: 'pages' }, /no scheme here reaches/],
])('%j gets the reason, and parameters that work', async (options, reason) => {
  const message = await refusalOf(options);
  expect(message).toMatch(reason);
  expect((await plan(options)).chosen).toBeNull();
  expect(await follow(options, message)).not.toEqual([]);
});

test('every suggestion of many refusals is served with the payload that it states', async () => {
  const seen = new Set<string>();
  for (let draw = 0, refused = 0; refused < Number(process.env.DRAWS ?? 80); draw++) {
    const options = drawOptions(new Random(25, draw));
    const error = await createCodec(options).catch((each) => each);
    if (error.code !== 'no-scheme') continue;
    refused++;
    const changes = await follow(options, error.message);
    for (const change of changes) seen.add(change.replace(/=[\d.].*|=rc.*|=sub.*/, ''));
    if (options.parity || !options.ber || options.framing === 'blocks') continue;
    // Parity pages come first exactly where they are served.
    const paged = await createCodec({ ...options, parity: 'pages' }).catch(() => undefined);
    expect(changes[0] === 'parity=pages', JSON.stringify(options)).toBe(paged !== undefined);
  }
  const kinds = ['parity=pages', 'ber', 'correct', 'p', 'epsilon', 'n', 'rows', 'm', 'scheme'];
  expect([...seen]).toEqual(expect.arrayContaining(kinds));
});

function drawOptions(random: Random): Options {
  const side = () => random.between(6, random.pick([20, 64]));
  const ber = random.pick(['1e-4', '1e-3', '5e-3', '1e-2', '2e-2']);
  const ratio = random.pick<Options>([
    { p: `${random.between(1, 60)}/100` },
    { epsilon: `${random.edgy(0, 20)}/100` },
  ]);
  const scheme = random.pick(['rc-fill', 'rc-steer', 'rc-flip', 'rc-balanced-swap'] as const);
  return {
    ...(random.oneIn(3) ? { rows: side(), columns: side() } : { n: side() }),
    ...random.pick<Options>([
      ratio,
      { ...ratio, m: random.between(2, 6) },
      { ...ratio, scheme, framing: random.pick(['frames', 'sectors', 'blocks'] as const) },
      random.pick([{ weight: random.between(0, 6) }, { transitions: random.between(1, 5) }]),
    ]),
    ...random.pick<Options>([
      {},
      { ber },
      { ber },
      { ber, parity: 'pages' },
      { correct: random.between(1, 60) },
    ]),
  };
}

test.each<Options>([
  { n: 64, p: '1/4', ber: 1e-2, scheme: 'rc-steer', framing: 'blocks' },
  { n: 64, p: '1/4', correct: 91 },
  { n: 8, p: '1/4', ber: 1e-2 },
])('parity pages are not suggested at %j, which cannot have them', async (options) => {
  expect(await refusalOf(options)).not.toContain('parity=pages');
});

test('a plan blames the parity pages only for the schemes that serve the limits', async () => {
  const options = { n: 8, p: '1/4', ber: 1e-3, parity: 'pages' } as const;
  const { schemes } = await plan(options);
  const entryOf = (id: string) => schemes.find((each) => each.id === id) as UnavailableScheme;
  expect(entryOf('rc-flip')).toMatchObject({
    cause: 'limits',
    reason: expect.stringContaining('p ≥ 1/2'),
  });
  const { cause, reason } = entryOf('rc-fill');
  expect([cause, reason]).toEqual(['parity', expect.stringContaining('fewer than the 64 cells')]);
  expect(await follow({ ...options, scheme: 'rc-fill' }, reason)).not.toEqual([]);
});

test('a code that carries too little for a frame with parity pages is refused for that', async () => {
  const options = { n: 256, p: '1/4', ber: 1e-3, parity: 'pages', scheme: 'rc-fill' } as const;
  const { constraint } = parseParameters(options);
  // No real limits are known that leave a parity page 64 cells and a data page so few bits.
  const name = codeName(schemeById('rc-fill'), constraint, 0);
  const real = exportSizings(parseParameters(options));
  importSizings([[name, { payloadBits: 3, sourceWeight: 0 }]]);
  onTestFinished(() => importSizings(real));
  const message = await refusalOf(options);
  expect(message).toMatch(/carries under \d bits, too few for a frame.*work: parity=cells/);
  expect(await follow(options, message)).not.toEqual([]);
});

test.each<[Options, string, RegExp]>([
  [{ rows: 32, columns: 64, p: 0.5 }, 'shape', /only square pages.*scheme=rc-steer/],
  [{ n: 64, p: 0.5, ber: 1e-4 }, 'parity', /cannot hold parity inside the page.*scheme=rc-fill/],
  [{ rows: 8, columns: 9, p: 0.01 }, 'shape', /square pages. Without scheme/],
  [{ n: 64, weight: 3 }, 'other-limits', /needs p without m/],
  [{ n: 64, p: 0.25 }, 'limits', /needs p ≥ 1\/2/],
])('at %j, rc-flip is unavailable for its %s', async (limits, cause, reason) => {
  const options = { ...limits, scheme: 'rc-flip' } as const;
  expect((await plan(options)).schemes).toEqual([
    { id: 'rc-flip', available: false, cause, reason: expect.stringMatching(reason) },
  ]);
  await expect(createCodec(options)).rejects.toThrow(reason);
});

test('limits that cross are not described as a range', () => {
  const { constraint } = parseParameters({ n: 15, epsilon: 0 });
  expect(describeConstraint(constraint)).toContain('weight strictly between 7 and 8');
});

test.each<Options>([
  { n: 4096, m: 4096, p: '0.0000001', scheme: 'subarray-fill' },
  { n: 4000, m: 3000, p: '0.0000002', scheme: 'subarray-fill' },
])('the search at %j measures four times at most, and none when repeated', async (options) => {
  // Measuring such pages is what takes the time, so here they are said to carry nothing.
  const measured = vi.spyOn(instances, 'withScratch').mockReturnValue({ payloadBits: 0 });
  onTestFinished(() => measured.mockRestore());
  await expect(createCodec(options)).rejects.toThrow('For example');
  expect(measured.mock.calls.length).toBeLessThanOrEqual(4);
  measured.mockClear();
  await expect(createCodec(options)).rejects.toThrow('For example');
  expect(measured).not.toHaveBeenCalled();
});

test('a search that runs out of budget still suggests something that works, and is near', async () => {
  const options = { n: 4096, m: 4096, p: '0.0000001' };
  const { message } = await createCodec(options).catch((error) => error);
  const [, p] = / that work: p=([\d.]*\d)/.exec(message) ?? [];
  expect(Number(p)).toBeLessThan(0.001);
  await follow(options, message);
});

test('a scheme for other limits says what it takes', async () => {
  await expect(createCodec({ n: 64, p: 0.5, scheme: 'subarray-fill' })).rejects.toThrow(
    /p or epsilon with m/,
  );
  await expect(createCodec({ n: 64, epsilon: 0.1, scheme: 'rc-flip' })).rejects.toThrow(
    /needs p without m/,
  );
});

test('limits on weight and on transitions with the same numbers stay apart', async () => {
  expect((await plan({ n: 4, epsilon: 0.25 })).limits).toEqual({ min: 1, max: 3 });
  const { limits, schemes } = await plan({ n: 4, transitions: 1 });
  expect(limits).toEqual({ min: 1, max: 3 });
  expect(schemes.filter(({ id, available }) => available && id !== 'rc-transitions')).toEqual([]);
});

test('blocks need a whole byte', async () => {
  const options = { n: 3, p: '1/2', scheme: 'rc-flip', framing: 'blocks' } as const;
  await expect(createCodec(options)).rejects.toMatchObject({ code: 'no-scheme' });
});
