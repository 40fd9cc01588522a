import { ClassDeclaration, type FunctionDeclaration, Node, type Parser } from 'assemblyscript';
import asc from 'assemblyscript/asc';
import { Transform } from 'assemblyscript/transform';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/**
 * Inlines each function or method whose doc comment ends in `@inline`. ESLint and Prettier cannot
 * parse the decorator on a free function, and `inline.always` crashes on an argument with a field.
 */
class InlineTags extends Transform {
  afterParse(parser: Parser): void {
    for (const { statements, text, isLibrary } of parser.sources) {
      if (isLibrary) continue;
      const declarations = statements.flatMap((each): Node[] =>
        each instanceof ClassDeclaration ? each.members : [each],
      );
      for (const declaration of declarations as FunctionDeclaration[]) {
        const { range } = declaration;
        if (!/@inline\s*\*\/\s*$/.test(text.slice(0, range.start).slice(-40))) continue;
        const name = Node.createIdentifierExpression('inline', range);
        declaration.decorators = [Node.createDecorator(name, null, range)];
      }
    }
  }
}

/** Compiles AssemblyScript under `asconfig.json`, with further `asc` arguments. */
export async function compileWasm(
  args: string[],
  takeTypes?: (declarations: string) => void,
): Promise<Uint8Array<ArrayBuffer>> {
  let binary: Uint8Array | undefined;
  const stderr = asc.createMemoryStream();
  const { error } = await asc.main(['--baseDir', ROOT, '--outFile', 'out.wasm', ...args], {
    stderr,
    transforms: [InlineTags as unknown as Transform],
    writeFile(name, contents) {
      if (typeof contents !== 'string') binary = contents;
      else if (name.endsWith('.d.ts')) takeTypes?.(contents);
    },
  });
  if (error || !binary) throw new Error(`asc failed:\n${stderr.toString()}`, { cause: error });
  return new Uint8Array(binary);
}
