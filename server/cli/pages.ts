import { type ByteSource, EvengridError, type PageFormat, readPageStream } from '../codec/index.js';

const SAMPLE_BYTES = 64;

/** Gives `use` the pages of an input. If text or PBM was read as bytes, its failure says so. */
export async function usePages<Result>(
  format: PageFormat,
  chunks: ByteSource,
  n: number,
  use: (pages: ByteSource) => Promise<Result>,
): Promise<Result> {
  let sample = '';
  async function* sampled() {
    for await (const chunk of chunks) {
      sample += String.fromCharCode(...chunk.subarray(0, SAMPLE_BYTES - sample.length));
      yield chunk;
    }
  }
  try {
    return await use(readPageStream(format, sampled(), n));
  } catch (error) {
    const likely = format === 'bytes' && likelyFormat(sample);
    if (likely && error instanceof EvengridError) {
      error.message += ` The input was read as bytes, but looks like it needs --format ${likely}.`;
    }
    throw error;
  }
}

function likelyFormat(sample: string): PageFormat | undefined {
  const ascii = sample.replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, '');
  if (/^P[14]\s/.test(ascii)) return 'pbm';
  return /^\s*["#01][\s -~]{3,}$/.test(ascii) ? 'text' : undefined;
}
