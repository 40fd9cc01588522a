// What each command does: it opens its input, finds the pages in it, codes them and reports.

import type { ByteSource } from '../codec/index.js';
import {
  countPages,
  denserParityWarning,
  type Findings,
  findPageStream,
  FORMATS,
  formatOfName,
  type FoundPages,
  loadKernels,
  misleadingNameWarning,
  openCodec,
  type PageFormat,
  type Parameters,
  planFor,
  type Reading,
  repairPageStream,
  openRepairer,
  requirePageFormat,
  verifyInputStream,
  writePageStream,
} from '../codec/internal.js';
import { BAD_DATA, note, warn } from './failures.js';
import { type Flags, parametersOf } from './flags.js';
import { type Input, openInput } from './input.js';
import { print, writeOutput } from './output.js';
import { withProgress } from './progress.js';
import { describeCorrections, describeLosses, describePlan, describeVerdict } from './reports.js';
import { spool } from './spool.js';
import { codeOnThreads } from './threads.js';

type Path = string | undefined;

export async function encode(path: Path, flags: Flags): Promise<void> {
  const parameters = await prepare(flags);
  openCodec(parameters);
  const input = openInput(path);
  const warning = denserParityWarning(parameters);
  if (warning) warn(warning);
  const payload = chunksOf('Encoding', input, flags);
  await codeOnThreads({ action: 'encode', parameters, input, flags }, payload, (pages) => {
    return writePagesOut(pages, 'bytes', parameters, input, flags);
  });
}

export async function decode(path: Path, flags: Flags): Promise<void> {
  const parameters = await prepare(flags);
  openCodec(parameters);
  const report = await withPages('decode', parameters, path, flags, ({ pages }, input) =>
    codeOnThreads({ action: 'decode', parameters, input, flags }, pages, async (payload) => {
      await writeOutput(payload, flags.output, input.stats);
      return payload.report;
    }),
  );
  if (report) noteFindings(report, parameters);
}

export async function repair(path: Path, flags: Flags): Promise<void> {
  const parameters = await prepare(flags);
  openRepairer(parameters);
  await withPages('repair', parameters, path, flags, async ({ pages, format }, input) => {
    const repaired = repairPageStream(parameters, pages);
    await writePagesOut(repaired, format, parameters, input, flags);
    noteFindings(repaired.report, parameters, true);
  });
}

export async function salvage(path: Path, flags: Flags): Promise<void> {
  const parameters = await prepare(flags);
  const codec = openCodec(parameters);
  const report = await withPages('salvage', parameters, path, flags, async ({ pages }, input) => {
    const payload = codec.salvageStream(pages);
    await writeOutput(payload, flags.output, input.stats);
    return payload.report;
  });
  noteFindings(report, parameters);
  report.warnings.forEach(warn);
  if (report.complete) return;
  process.exitCode = BAD_DATA;
  note(describeLosses(report));
}

export async function verify(path: Path, flags: Flags): Promise<void> {
  const parameters = await prepare(flags);
  const chunks = withProgress('Verifying', openInput(path));
  const verdict = await verifyInputStream(chunks, {
    parameters,
    format: requirePageFormat(flags.format),
    name: path,
  });
  if (!verdict.valid) process.exitCode = BAD_DATA;
  await print(flags.json ? toJson(verdict) : describeVerdict(verdict, parameters.constraint));
  verdict.warnings?.forEach(warn);
}

export async function plan(flags: Flags): Promise<void> {
  const parameters = await prepare(flags);
  const result = planFor(parameters);
  await print(flags.json ? toJson(result) : describePlan(result, parameters));
  result.warnings?.forEach(warn);
}

async function prepare(flags: Flags): Promise<Parameters> {
  const parameters = parametersOf(flags);
  await loadKernels();
  return parameters;
}

/** Says where readings were cut, and what was corrected if anything was, or `always`. */
function noteFindings(findings: Findings, parameters: Parameters, always = false): void {
  const { ones, threshold, correctedCells } = findings;
  if (ones) note(`Read values ${ones === 'high' ? 'above' : 'up to'} ${threshold} as ones.`);
  if (correctedCells || always) note(describeCorrections(findings, parameters));
}

const VERBS = { decode: 'Decoding', repair: 'Repairing', salvage: 'Salvaging' };

/** Gives `use` the pages of the input, in whatever form they are. */
async function withPages<Result>(
  action: Reading['action'],
  parameters: Parameters,
  path: Path,
  flags: Flags,
  use: (found: FoundPages<ByteSource>, input: Input) => Promise<Result>,
): Promise<Result> {
  const input = openInput(path);
  const reading = { action, parameters, format: flags.format, name: path };
  const found = await findPageStream(chunksOf(VERBS[action], input, flags), reading);
  try {
    return await use(found, input);
  } catch (error) {
    throw found.explain(error);
  }
}

/** A flag or else the file's name chooses the format. `fallback` is that of standard output. */
async function writePagesOut(
  pages: ByteSource,
  fallback: PageFormat,
  { constraint: { shape }, readings }: Parameters,
  input: Input,
  { format: given, output }: Flags,
): Promise<void> {
  // With readings, the flag is about the input alone, since the output is bits.
  const stated = readings ? undefined : requirePageFormat(given);
  const name = output === '-' ? undefined : output;
  const format = stated ?? (name === undefined ? fallback : (formatOfName(name) ?? 'bytes'));
  async function* chunks() {
    if (!FORMATS[format].converter?.header) return yield* writePageStream(format, pages, shape);
    const { chunks, length } = await spool(pages);
    yield* writePageStream(format, chunks, shape, countPages(length, shape));
  }
  await writeOutput(chunks(), output, input.stats);
  const warning = format === 'bytes' && name !== undefined && misleadingNameWarning(name);
  if (warning) warn(warning);
}

/** A line of progress would be mixed into output that goes to the terminal too. */
function chunksOf(verb: string, input: Input, { output = '-' }: Flags): ByteSource {
  return output === '-' && process.stdout.isTTY ? input.chunks : withProgress(verb, input);
}

function toJson(value: unknown): string {
  return JSON.stringify(value, null, 2);
}
