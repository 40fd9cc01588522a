import { unpackPages } from '../support/checker.js';
import type { Random } from './random.js';

/** Pages as another program might write them, in a way that the readers must take. */
export function spell(random: Random, format: 'text' | 'pbm', pages: Uint8Array, n: number) {
  const lineEnd = random.pick(['\n', '\r\n', '\r']);
  const comment = () => (random.oneIn(4) ? `# page${lineEnd}` : '');
  if (format === 'pbm' && random.oneIn(2)) {
    const size = n * Math.ceil(n / 8);
    const images = Array.from({ length: pages.length / size }, (_, index) => [
      Buffer.from(`P4\n${random.pick(['', '# 1 1\n'])}${n}${random.pick([' ', '\n'])}${n}\n`),
      pages.subarray(index * size, (index + 1) * size),
    ]);
    return Buffer.concat(images.flat());
  }
  const separator = random.pick(format === 'pbm' ? ['', ' '] : ['', ' ', ',', ';', '\t', ', ']);
  const fancy = format === 'text' && separator !== '' && n < 200;
  const plain = ['0', '1'];
  const digits = fancy ? random.pick([plain, ['0.0', '1.000e+00'], ['"0"', '"1"']]) : plain;
  const images = unpackPages(pages, n).map((cells) => {
    const rows = cells.map((row) => Array.from(row, (cell) => digits[cell]).join(separator));
    const head = format === 'pbm' ? `P1${lineEnd}${comment()}${n} ${n}${lineEnd}` : comment();
    return head + rows.join(lineEnd);
  });
  const text = images.join(lineEnd.repeat(random.between(1, 2))) + lineEnd.repeat(random.below(2));
  if (random.oneIn(8)) return Buffer.from(`\ufeff${text}`, 'utf16le');
  return Buffer.from(random.oneIn(8) ? `\ufeff${text}` : text);
}
