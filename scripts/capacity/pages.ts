import { format } from 'prettier';
import { type Curve, MAX_SAMPLED_SIDE, measureCurves, type Point, SAMPLED_ROWS } from './curves.js';
import { plot } from './plot.js';

const COLUMNS = [
  { key: 'chosen', heading: 'Its payload', absent: 'none' },
  { key: 'paper', heading: "The paper's", absent: 'none' },
  { key: 'steered', heading: '`rc-steer`', absent: 'none' },
  { key: 'estimate', heading: 'Possible (estimate)', absent: 'not sampled' },
  { key: 'ceiling', heading: 'Ceiling', absent: 'none' },
] as const;

const figure = (bits: number, { n }: Point) =>
  `${bits.toLocaleString('en-US')} (${(bits / n ** 2).toFixed(3)})`;

function section({ title, points }: Curve): string {
  const columns = COLUMNS.filter(({ key }) => points.some((point) => point[key] !== undefined));
  const rows = [
    ['n', 'Chosen scheme', ...columns.map(({ heading }) => heading)],
    ['--:', '---', ...columns.map(() => '--:')],
    ...points.map((point) => [
      point.n,
      `\`${point.scheme}\``,
      ...columns.map(({ key, absent }) => {
        const bits = point[key];
        return bits === undefined ? absent : figure(bits, point);
      }),
    ]),
  ];
  return `## ${title}\n\n${rows.map((cells) => `| ${cells.join(' | ')} |\n`).join('')}`;
}

const INTRODUCTION = `# Capacity

How full a page is, and how full it could be. Each figure is payload bits a page, with the rate, in
bits a cell, in brackets. \`npm run capacity\` writes this page and its plot, and \`evengrid plan\` gives
the payloads and the ceiling for any other limits. The plot's rates do not start at 0.

![Rate against n for the chosen scheme, rc-steer, the paper's formula, the estimate and the ceiling](capacity.svg)

- **The chosen scheme** is the one that you get when \`scheme\` is left out.
- **The paper's** is the formula of [its divide-and-conquer code](paper.md) for these limits.
  It has no code for ε = 0 or for small subarrays, and its one-bit code for ε = 0.1 needs a larger page
  than these.
- **\`rc-steer\`** is for sparse or narrow limits on rows and columns. It carries more than \`rc-fill\`,
  unless a line has only a few ones or a few zeros. Ask for it with \`scheme=rc-steer\`.
  Of the bits by which it falls short of the estimate, 2·log₂ n + 2 are its seed.
- **Possible** is an estimate, and no bound: log₂ of the number of valid pages, by importance sampling
  from ${SAMPLED_ROWS.toLocaleString('en-US')}/n random pages, up to n = ${MAX_SAMPLED_SIDE}. With 5,000 pages, the same sampler comes within 1% of
  the 116,963,796,250 balanced pages at n = 8 ([OEIS A058527](https://oeis.org/A058527)).
- **Ceiling** is a proven bound for any code. It counts the pages whose rows alone, or whose disjoint
  m×m tiles alone, keep the limits. Columns and overlapping subarrays cost more, so no code reaches it.
`;

/** The contents of the generated files, by path. */
export async function capacityPages(): Promise<Record<string, string>> {
  const curves = await measureCurves();
  const markdown = [INTRODUCTION, ...curves.map(section)].join('\n');
  return {
    'docs/capacity.md': await format(markdown, { parser: 'markdown' }),
    'docs/capacity.svg': plot(curves),
  };
}
