// Files that people take for pages, but that cannot be read. Each is known by a signature too long for pages to
// match by chance, and is refused with a command that converts it. `checks/interop` runs those commands.

import { textOf } from '../model/characters.js';
import type { EvengridError } from '../model/errors.js';
import { badInput, READINGS_ADVICE } from './format.js';

interface ForeignKind {
  readonly name: string;
  /** Matches the first bytes, as Latin-1. A group in it names the variety. */
  readonly signature: RegExp;
  readonly extensions: readonly string[];
  readonly cure: string;
  /** The cure that keeps the grey levels of an image. */
  readonly readingsCure?: string;
}

const SIGNATURE_BYTES = 256;

const toPbm = (command: string) =>
  `Convert it to PBM with netpbm: \`${command} | pamthreshold -simple | pamtopnm > out.pbm\`. ` +
  'Black is then a one; if white is, add pnminvert.';

const toPgm = (command: string) => `Convert it to PGM with netpbm: \`${command} > out.pgm\`.`;

const image = (name: string, signature: RegExp, reader: string, ...extensions: string[]) => {
  const command = `${reader} in${extensions[0]} | ppmtopgm`;
  const cures = { cure: toPbm(command), readingsCure: toPgm(command) };
  return { name: `a ${name} image`, signature, extensions, ...cures };
};

const workbook = (name: string, signature: RegExp, extension: string) => {
  return { name, signature, extensions: [extension], cure: 'Open the sheet and save it as CSV.' };
};

const compressed = (name: string, signature: RegExp, extension: string) => {
  const cure = `Decompress it: \`${name} -dc in${extension} > out\`.`;
  return { name: `compressed with ${name}`, signature, extensions: [extension], cure };
};

/* eslint-disable no-control-regex -- Signatures are binary. */
const FOREIGN_KINDS: readonly ForeignKind[] = [
  image('PNG', /^\x89PNG\r\n\x1a\n/, 'pngtopnm', '.png'),
  image('BMP', /^BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\0\0\0/s, 'bmptopnm', '.bmp'),
  image('TIFF', /^(?:II[*+]\0|MM\0[*+])/, 'tifftopnm', '.tif', '.tiff'),
  image('GIF', /^GIF8[79]a/, 'giftopnm', '.gif'),
  image('JPEG', /^\xff\xd8\xff(?:[\xe0\xe1]..(?:JFIF|Exif)|\xdb\0)/s, 'jpegtopnm', '.jpg', '.jpeg'),
  {
    name: 'a PGM file, a grey image',
    signature: /^(P[25])(?:\s|#.*[\r\n])+\d+\s+\d+\s+\d/,
    extensions: ['.pgm'],
    cure: `${READINGS_ADVICE} ${toPbm('ppmtopgm in.pgm')}`,
    readingsCure: 'State its format as pgm.',
  },
  {
    name: 'a PPM or PAM file, a grey or colour image',
    signature: /^(P[367])(?:\s|#.*[\r\n])+(?:\d+\s+\d+\s+\d|WIDTH)/,
    extensions: ['.ppm', '.pam'],
    cure: toPbm('ppmtopgm in.ppm'),
    readingsCure: toPgm('ppmtopgm in.ppm'),
  },
  {
    name: 'a MATLAB MAT file',
    signature: /^MATLAB \d\.\d MAT-file/,
    extensions: ['.mat'],
    cure:
      "Save its matrix A as CSV: in MATLAB or Octave with csvwrite('out.csv', A), or with " +
      `\`python3 -c "import numpy, scipy.io; numpy.savetxt('out.csv', scipy.io.loadmat('in.mat')['A'], '%g', ',')"\`.`,
  },
  workbook(
    'an Excel workbook (xls) or another Office file',
    /^\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1/,
    '.xls',
  ),
  workbook(
    'an Excel workbook (xlsx)',
    /^PK\x03\x04.{26}(?:\[Content_Types\]|_rels\/|docProps\/|xl\/)/s,
    '.xlsx',
  ),
  workbook('an OpenDocument workbook (ods)', /^PK\x03\x04.{26}mimetype/s, '.ods'),
  {
    name: 'a zip archive, as an .npz file is',
    signature: /^PK(?:\x03\x04.\0|\x05\x06\0\0)/s,
    extensions: ['.zip', '.npz'],
    cure: 'Take out the file that holds the pages: `unzip -p in.zip > out`, if it is the only one.',
  },
  compressed('gzip', /^\x1f\x8b\x08[\0-\x1f].{4}[\0\x02\x04]/s, '.gz'),
  compressed('bzip2', /^BZh[1-9]1AY&SY/, '.bz2'),
  compressed('xz', /^\xfd7zXZ\0/, '.xz'),
  compressed('zstd', /^\x28\xb5\x2f\xfd/, '.zst'),
  {
    name: 'JSON',
    signature: /^\s*\{\s*"(?:scheme|pageCount|pages)"\s*:/,
    extensions: ['.json'],
    cure:
      'Send it to the service with Content-Type: application/json, or take out its pages: ' +
      '`jq -r .pages in.json | base64 -d > out`.',
  },
];
/* eslint-enable no-control-regex */

/** The refusal of the file that starts with `head`, if it is of a kind that cannot be read. */
export function foreignFileError(
  head: Uint8Array,
  as: 'pages' | 'readings' = 'pages',
): EvengridError | undefined {
  const start = textOf(head.subarray(0, SIGNATURE_BYTES));
  const kind = FOREIGN_KINDS.find(({ signature }) => signature.test(start));
  if (!kind) return undefined;
  const variety = kind.signature.exec(start)?.[1];
  const name = variety ? `${kind.name} (${variety})` : kind.name;
  const cure = (as === 'readings' && kind.readingsCure) || kind.cure;
  return badInput(`The input is ${name}, and cannot be read as ${as}. ${cure}`);
}

/** What to tell someone who writes packed bytes to a name that promises another kind of file. */
export function misleadingNameWarning(name: string): string | undefined {
  const ending = name.toLowerCase();
  const kind = FOREIGN_KINDS.find(({ extensions }) => extensions.some((e) => ending.endsWith(e)));
  return (
    kind &&
    `The output is raw packed bytes, though its name says that it is ${kind.name}. For a file ` +
      'that other programs open, end the name in .pbm, .npy or .csv.'
  );
}
