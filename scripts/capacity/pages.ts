import { format } from 'prettier';
import { type Curve, measureCurves, type Point } from './curves.js';
import { plot } from './plot.js';

function row({ n, scheme, chosen, paper, ceiling }: Point): string {
  const cells = [chosen, paper, ceiling].map((bits) => {
    return bits === undefined
      ? 'none'
      : `${bits.toLocaleString('en-US')} (${(bits / n ** 2).toFixed(3)})`;
  });
  return `| ${n} | \`${scheme}\` | ${cells.join(' | ')} |`;
}

function section({ title, points }: Curve): string {
  const head = "| n | Scheme | Payload | The paper's | Ceiling |\n| --: | --- | --: | --: | --: |";
  return `## ${title}\n\n${head}\n${points.map(row).join('\n')}\n`;
}

const INTRODUCTION = `# Capacity

How full a page is when \`scheme\` is left out. Each figure is payload bits a page, with the rate, in
bits a cell, in brackets. \`npm run capacity\` writes this page and its plot from the planner, and
\`evengrid plan\` gives the figures for any other limits.

![Rate against n for the chosen scheme, the paper's formula and the ceiling](capacity.svg)

- **The paper's** is the formula of [its divide-and-conquer code](schemes.md#sources) for these limits.
  It has no code for small subarrays, and its one-bit code for ε = 0.1 needs a larger page than these.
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
