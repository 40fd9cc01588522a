// Each form against the real numpy, pandas and Pillow, in both directions, and the commands that
// refusals suggest.

import { describe, expect, it } from 'vitest';
import { createCodec, type PageFormat, readPages, verify } from '../../server/codec/index.js';
import { Folder } from '../../test/cli/command.js';
import { readingsIn } from '../../test/codec/formats/samples.js';
import { randomBytes } from '../../test/support/payloads.js';
import { findPython } from './python.js';

const python = findPython();
const OPTIONS = { rows: 40, columns: 27, p: '1/4' };
const FLAGS = '--rows 40 --columns 27 -p 1/4';
const codec = await createCodec(OPTIONS);
const payload = randomBytes(300);
const pages = Buffer.from(codec.encode(payload));
const firstPage = pages.subarray(0, codec.pageBytes);

/** `pages` is (pages, 40, 27), and `rows` is all their rows. */
const PRELUDE = `
import numpy as np, pandas as pd
from PIL import Image
rows = np.unpackbits(np.fromfile('pages.bin', np.uint8).reshape(-1, 4), axis=1, count=27)
pages = rows.reshape(-1, 40, 27)
`;

async function run(folder: Folder, script: string): Promise<Folder> {
  const { code, stderr } = await folder.shell(script);
  expect(code, `${script}\n${stderr}`).toBe(0);
  return folder;
}

function afterPython(code: string, before = ''): Promise<Folder> {
  const folder = new Folder({ payload, 'pages.bin': pages, 'main.py': PRELUDE + code });
  return run(folder, `${before}\n${python} main.py`);
}

/** Every file whose name starts with "made" must hold these pages, stated or recognised. */
async function expectPages(folder: Folder, format: PageFormat, expected: Buffer, count: number) {
  const names = folder.list().filter((name) => name.startsWith('made'));
  expect(names).toHaveLength(count);
  const verdict = await verify(OPTIONS, expected);
  for (const name of names) {
    const read = await readPages(format, folder.read(name), codec).catch(String);
    expect(read, name).toEqual(new Uint8Array(expected));
    expect(await verify(OPTIONS, folder.read(name), 'auto'), name).toEqual(verdict);
  }
}

it('numpy, pandas and Pillow read what the command writes', async () => {
  const encode = `for end in npy csv tsv pbm; do evengrid encode ${FLAGS} payload -o out.$end; done
    cat payload | evengrid encode ${FLAGS} -f npy | cat > piped.npy`;
  const code = `
np.save('theirs.npy', pages)
assert open('out.npy', 'rb').read() == open('piped.npy', 'rb').read() == open('theirs.npy', 'rb').read()
for name, separator in [('out.csv', ','), ('out.tsv', '\\t')]:
    assert np.array_equal(np.loadtxt(name, delimiter=separator), rows)
    assert np.array_equal(pd.read_csv(name, sep=separator, header=None).to_numpy(), rows)
assert np.array_equal(~np.array(Image.open('out.pbm')), pages[0])`;
  await afterPython(code, encode);
});

it('numpy reads an npy from a pipe whose pages waited in a temporary file', async () => {
  const encode = `head -c 10000000 /dev/urandom > large; mkdir spool
    cat large | TMPDIR=spool evengrid encode -n 256 --epsilon 0.1 -f npy | cat > large.npy
    rmdir spool; evengrid encode -n 256 --epsilon 0.1 large -o large.bin
    evengrid decode -n 256 --epsilon 0.1 < large.npy | cmp - large`;
  const code = `assert np.packbits(np.load('large.npy')).tobytes() == open('large.bin', 'rb').read()`;
  await afterPython(code, encode);
});

it('reads npy in every version, type, byte order and order', async () => {
  const folder = await afterPython(`
for type in '? i1 u1 i2 u2 i4 u4 i8 u8 f2 f4 f8 longdouble'.split():
    for ends in '<>':
        for order in 'CF':
            for version in 1, 2, 3:
                array = pages.astype(np.dtype(type).newbyteorder(ends), order=order)
                with open(f'made {type} {ends} {order} {version}', 'wb') as file:
                    np.lib.format.write_array(file, array, (version, 0))`);
  await expectPages(folder, 'npy', pages, 13 * 2 * 2 * 3);
});

it('reads the tables of numpy and pandas', async () => {
  const folder = await afterPython(`
table = pd.DataFrame(rows)
table.to_csv('made default')
table.to_csv('made no index', index=False)
table.to_csv('made no header', header=False)
table.to_csv('made named index', index_label='row')
table.to_csv('made tabs', sep='\\t')
table.to_csv('made for Excel', encoding='utf-16', sep='\\t', quoting=1)
table.astype(bool).to_csv('made booleans')
table.astype(float).to_csv('made decimal commas', sep=';', decimal=',')
table.add_prefix('BL ').rename(index='WL {}'.format).to_csv('made names')
table.to_string('made aligned')
for page in pages: pd.DataFrame(page).to_csv('made appended', mode='a')
np.savetxt('made title', rows, '%d', header='Array 1 after forming', comments='')
np.savetxt('made words', rows > 0, '%s')`);
  await expectPages(folder, 'csv', pages, 13);
});

it('reads stacked, flat and addressed cells', async () => {
  const arrays = await afterPython(`
np.save('made stacked', rows)
np.save('made by pandas', np.asfortranarray(pd.DataFrame(rows).to_numpy()))
np.save('made flat', rows.ravel())`);
  await expectPages(arrays, 'npy', pages, 3);
  const tables = await afterPython(`
np.savetxt('made column', rows.ravel())
np.savetxt('made addresses', np.column_stack([np.arange(rows.size), rows.ravel()]))
pd.Series(rows.ravel()).to_csv('made series')`);
  await expectPages(tables, 'csv', pages, 3);
});

it('reads the readings of numpy, pandas, Pillow and netpbm', async () => {
  const folder = await afterPython(`
import os
levels = np.random.default_rng(1).integers(2, 128, (80, 27))
ohms = levels * 1000.25
ohms[0, 0] = ohms[3, -1] = ohms[5] = np.nan
ohms[1, 1] = np.inf
levels.astype('<f4').tofile('expected levels')
ohms.astype('<f4').tofile('expected ohms')
for type in 'i1 u1 i2 u2 i4 u4 i8 u8 f2 f4 f8'.split():
    for ends in '<>':
        for order in 'CF':
            np.save(f'levels {type} {ends} {order}', levels.astype(ends + type, order=order))
for type in 'uint8', 'int32':
    with open(f'levels {type}', 'wb') as file:
        for page in levels.reshape(2, 40, 27): Image.fromarray(page.astype(type)).save(file, 'PPM')
assert not os.system('pnmtoplainpnm < "levels int32" > "levels plain"')
table = pd.DataFrame(ohms)
table.to_csv('ohms default')
table.to_csv('ohms no index', index=False)
table.to_csv('ohms no header', header=False)
table.to_csv('ohms for Excel', encoding='utf-16', sep='\\t', quoting=1)
table.to_csv('ohms semicolons', sep=';', decimal=',', encoding='utf-8-sig')
table.to_csv('ohms quoted commas', decimal=',')
table.to_string('ohms aligned', float_format='{:,.2f}'.format)
pd.Series(ohms.ravel()).to_csv('ohms series')
pd.Series(ohms.ravel(), name='R').to_csv('ohms column', index=False)
np.savetxt('ohms savetxt', ohms)
np.save('ohms array', ohms)`);
  const names = folder.list().filter((name) => /^(?:levels|ohms) /.test(name));
  expect(names).toHaveLength(44 + 3 + 11);
  const floatsOf = (bytes: Uint8Array) => [...new Float32Array(new Uint8Array(bytes).buffer)];
  for (const name of names) {
    const expected = floatsOf(folder.read(`expected ${name.split(' ')[0]}`));
    const shape = { rows: OPTIONS.rows, columns: OPTIONS.columns };
    expect
      .soft(await readingsIn(folder.read(name), shape), name)
      .toMatchObject({ values: expected });
  }
});

it("reads Pillow's images, and hints when they are inverted", async () => {
  const folder = await afterPython(`
Image.fromarray(pages[0] == 0).save('made.pbm')
Image.fromarray(pages[0] == 1).save('inverted.pbm')
np.save('booleans.npy', np.array(Image.open('inverted.pbm')))`);
  await expectPages(folder, 'pbm', firstPage, 1);
  expect(firstPage.compare(await readPages('npy', folder.read('booleans.npy'), codec))).toBe(0);
  expect(await folder.run(`verify ${FLAGS} inverted.pbm`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('The inverted image is valid'),
  });
  await run(folder, `pnminvert inverted.pbm | evengrid verify ${FLAGS}`);
});

it.each([
  ['pages.astype(object)', 'Python objects'],
  ['pages.astype(complex)', 'complex numbers'],
  ['pd.DataFrame(rows).to_records()', 'records'],
  ['2.0 * pages - 1', 'polarity'],
  ['pages.ravel()[1:]', 'values are not a whole number'],
  ['pages * 1e-4', 'readings=true'],
])('refuses %s', async (array, words) => {
  const folder = await afterPython(`np.save('a.npy', ${array})`);
  await expect(verify(OPTIONS, folder.read('a.npy'), 'auto')).rejects.toThrow(words);
});

describe('the command in a refusal converts', () => {
  const image = (mode: string) => (name: string) =>
    `Image.fromarray(pages[0] == 0).convert('${mode}').save('${name}', quality=100)`;
  const packed = (program: string) => (name: string) =>
    `import os; np.save('a.npy', pages[0]); assert not os.system('${program} -c a.npy > ${name}')`;

  it.each<[string, (name: string) => string, string]>([
    ['in.png', image('1'), 'PNG'],
    ['in.png', image('RGB'), 'PNG'],
    ['in.bmp', image('1'), 'BMP'],
    ['in.tif', (name) => `Image.fromarray(pages[0] == 0).save('${name}')`, 'TIFF'],
    ['in.gif', image('L'), 'GIF'],
    ['in.jpg', image('L'), 'JPEG'],
    ['in.pgm', image('L'), 'PGM'],
    ['in.mat', (name) => `import scipy.io; scipy.io.savemat('${name}', {'A': pages[0]})`, 'MAT'],
    ['in.zip', (name) => `np.savez_compressed(open('${name}', 'wb'), pages[0])`, 'zip'],
    ['in.gz', packed('gzip'), 'gzip'],
    ['in.bz2', packed('bzip2'), 'bzip2'],
    ['in.xz', packed('xz'), 'xz'],
    ['in.zst', packed('zstd'), 'zstd'],
    ['in.bin', (name) => `pages[0].tofile('${name}')`, 'one byte a cell'],
    ['in.bin', (name) => `pages[0].astype(float).tofile('${name}')`, 'one float64 a cell'],
    [
      'in.json',
      (name) =>
        `import base64, json; json.dump({'pages': base64.b64encode(np.packbits(pages[0], axis=1)).decode()}, open('${name}', 'w'))`,
      'JSON',
    ],
  ])('%s, case %#', async (name, make, kind) => {
    const folder = await afterPython(make(name));
    const { code, stderr } = await folder.run(`verify ${FLAGS} ${name}`);
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining(kind) });
    const [, command] = /`(.+)`/.exec(stderr) ?? [];
    await run(folder, command.replace(/^python3/, python));
    const output = folder.list().find((each) => each.startsWith('out')) ?? '';
    const format = output === 'out.pbm' ? 'pbm' : output === 'out.csv' ? 'csv' : undefined;
    const converted = folder.read(output);
    const isArray = converted.includes('NUMPY');
    const read = await readPages(format ?? (isArray ? 'npy' : 'bytes'), converted, codec);
    expect(firstPage.compare(read)).toBe(0);
  });
});
