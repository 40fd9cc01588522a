import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { countLost, deadLine, exactFlips } from '../../scripts/correction/trials.js';
import {
  type AvailableScheme,
  createCodec,
  EvengridError,
  type Options,
  plan,
} from '../../server/codec/index.js';
import { range } from '../assembly/probe.js';
import { randomBytes } from '../support/payloads.js';

const PAGE = readFileSync('docs/correction.md', 'utf8');
const RATES = ['1e-5', '1e-4', '1e-3', '1e-2'];
const BLOCKS = { scheme: 'rc-fill', framing: 'blocks' } as const;

/** The rows under a heading that start with a query that matches, and their other cells. */
function rowsOf(heading: string, query: RegExp): [Record<string, string>, string[]][] {
  const section = PAGE.split(/^#+ /m).find((each) => each.startsWith(heading)) ?? '';
  const rows = [...section.matchAll(new RegExp(`^\\| \`(${query.source})\` +\\|(.*)\\|$`, 'gm'))];
  expect(rows).not.toEqual([]);
  return rows.map(([, search, cells]) => [
    Object.fromEntries(new URLSearchParams(search)),
    cells.split('|').map((cell) => cell.trim()),
  ]);
}

test('the table of `correct` is what the plan says', async () => {
  for (const [shape, cells] of rowsOf('`ber` and `correct`', /n=\d+/)) {
    const plans = await Promise.all(RATES.map((ber) => plan({ ...shape, epsilon: '0.3', ber })));
    expect(cells.map(Number)).toEqual([
      plans[0].correction?.codewords,
      ...plans.map(({ correction }) => correction?.correct),
    ]);
  }
});

test('the table of payloads is what the plan says', async () => {
  async function percent(options: Options) {
    const { chosen, schemes, rows, columns } = await plan(options);
    const { payloadBits, dataPages = 1, parityPages = 0 } = schemes[0] as AvailableScheme;
    const cells = rows * columns * (dataPages + parityPages);
    return chosen ? `${Math.round((100 * payloadBits * dataPages) / cells)}` : '–';
  }
  for (const [limits, cells] of rowsOf('What it costs', /n=[^`]+/)) {
    const expected = [];
    for (const ber of ['1e-4', '1e-3', '5e-3', '1e-2', '2e-2']) {
      const paged = await percent({ ...limits, ber, parity: 'pages' });
      expected.push(`${await percent({ ...limits, ber })} / ${paged}`);
    }
    expect(cells, JSON.stringify(limits)).toEqual(expected);
  }
});

test('a dead line does what the table says, and the raised `correct` bears it', async () => {
  const damage = deadLine(1e-3, 'one page');
  for (const [limits, [percent, added, bits]] of rowsOf('Dead lines', /n=[^`]+/)) {
    const { correction } = await plan({ ...limits, ber: 1e-3 });
    const correct = (correction?.correct ?? 0) + Number(added);
    const raised = await createCodec({ ...limits, correct });
    expect(raised.payloadBits.toLocaleString('en-US')).toBe(bits);
    const lostWith = async (parity: Options) =>
      (await countLost({ ...limits, ...BLOCKS, ...parity }, damage, { units: 100 })).lost;
    expect(Math.abs((await lostWith({ ber: 1e-3 })) - parseFloat(percent))).toBeLessThan(12);
    expect(await lostWith({ correct })).toBe(0);
  }
});

test('blocks pass as many miscorrected pages as the table says', async () => {
  const pages = 1500;
  const rows = [...PAGE.matchAll(/^\| `epsilon=([\d.]+)`, (40|one) flip[^|]*\|(.*)\|$/gm)];
  expect(rows).toHaveLength(3);
  for (const [, epsilon, flips, cells] of rows) {
    for (const [column, correct] of [1, 2, 4].entries()) {
      const codec = await createCodec({ n: 64, epsilon, correct, ...BLOCKS });
      const passed = range(pages).filter((seed) => {
        const page = codec.encode(randomBytes(codec.unit.payloadBytes, seed));
        exactFlips(flips === 'one' ? correct + 1 : 40)(page, codec, seed);
        try {
          return codec.decode(page).length > 0;
        } catch (error) {
          if (error instanceof EvengridError) return false;
          throw error;
        }
      });
      const expected = (pages * parseFloat(cells.split('|')[column])) / 100;
      expect(Math.abs(passed.length - expected)).toBeLessThan(3 * Math.sqrt(expected + 1));
    }
  }
});
