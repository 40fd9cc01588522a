import { describe, expect, it } from 'vitest';
import { Folder } from '../../test/cli/command.js';
import { randomBytes } from '../../test/support/payloads.js';
import { findPython } from './python.js';

const python = findPython();

const NUMPY = `
import sys, numpy as np
n = int(sys.argv[1])
packed = np.fromfile('pages.bin', np.uint8).reshape(-1, (n + 7) // 8)
rows = np.unpackbits(packed, axis=1, count=n)
text = np.array([list(line) for line in open('pages.txt').read().split()], np.uint8)
assert len(rows) > n and np.array_equal(rows, text)
assert np.array_equal(np.packbits(text, axis=1), packed)
np.savetxt('default.txt', rows, header='written by numpy')
np.savetxt('commas.csv', rows, fmt='%d', delimiter=',', newline='\\r\\n')
`;

describe.each([13, 64, 100])('at n=%i', (n) => {
  const flags = `--n ${n} --p 1/2`;
  const decodes = (name: string) => `evengrid decode ${flags} ${name} | cmp - data`;

  async function encoded(): Promise<Folder> {
    const folder = new Folder({ data: randomBytes(3000), 'compare.py': NUMPY });
    const script = `for end in bin txt pbm; do evengrid encode ${flags} data -o pages.$end; done`;
    expect(await folder.shell(script)).toMatchObject({ code: 0 });
    return folder;
  }

  it('netpbm reads the cells of the text form from every image', async () => {
    const folder = await encoded();
    const { code, stdout } = await folder.shell('pnmtoplainpnm pages.pbm');
    expect(code).toBe(0);
    const cellsOf = (page: string) => page.replace(/\s/g, '');
    const images = stdout.split(`P1\n${n} ${n}\n`).slice(1).map(cellsOf);
    expect(images).toEqual(String(folder.read('pages.txt')).split('\n\n').map(cellsOf));
  });

  it("decodes netpbm's own P1 and P4", async () => {
    const convert = 'pnmtoplainpnm pages.pbm > plain.pbm; pamtopnm plain.pbm > raw.pbm';
    const script = [convert, decodes('plain.pbm'), decodes('raw.pbm')].join('\n');
    expect(await (await encoded()).shell(script)).toMatchObject({ code: 0, stderr: '' });
  });

  it('numpy unpacks the matrix of the text form, and what it saves decodes', async () => {
    const script = [`${python} compare.py ${n}`, decodes('default.txt'), decodes('commas.csv')];
    expect(await (await encoded()).shell(script.join('\n'))).toMatchObject({ code: 0, stderr: '' });
  });
});
