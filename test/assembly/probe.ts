import { compileWasm } from '../../scripts/compile-wasm.js';

/** One of the `.as.ts` files here, which export building blocks that the product keeps inside. */
export class Probe {
  private constructor(private readonly exports: WebAssembly.Exports) {}

  static async compile(name: string): Promise<Probe> {
    const entries = [`test/assembly/${name}.as.ts`, 'test/assembly/memory.as.ts'];
    const binary = await compileWasm([...entries, '--config', 'test/assembly/asconfig.json']);
    const { instance } = await WebAssembly.instantiate(binary, { host: { randomWord: () => 0 } });
    return new Probe(instance.exports);
  }

  call<Result = number>(name: string, ...args: (number | bigint | boolean)[]): Result {
    return (this.exports[name] as (...args: unknown[]) => Result)(...args);
  }

  get memory(): Uint8Array {
    return new Uint8Array((this.exports.memory as WebAssembly.Memory).buffer);
  }

  allocate(bytes: number): number {
    return this.call('allocate', bytes);
  }

  /** Writes cells, one an element, and zeros up to the end of their last 64-bit word. */
  write(at: number, cells: ArrayLike<number>): void {
    const memory = this.memory.fill(0, at, at + 8 * Math.ceil(cells.length / 64));
    for (let index = 0; index < cells.length; index++) {
      memory[at + (index >> 3)] |= cells[index] << (index & 7);
    }
  }

  read(at: number, count: number): number[] {
    const { memory } = this;
    const cells = [];
    for (let index = 0; index < count; index++) {
      cells.push((memory[at + (index >> 3)] >> (index & 7)) & 1);
    }
    return cells;
  }

  /** A new `Grid` that holds these rows. */
  grid(rows: number[][]): number {
    const grid = this.call('newGrid', rows.length, rows[0].length);
    rows.forEach((row, index) => this.write(this.call('rowOf', grid, index), row));
    return grid;
  }

  rows(grid: number, height: number, width: number): number[][] {
    return range(height).map((index) => this.read(this.call('rowOf', grid, index), width));
  }
}

export function range(count: number, first = 0): number[] {
  return Array.from({ length: count }, (_, index) => first + index);
}

export function weigh(cells: number[]): number {
  return cells.reduce((sum, cell) => sum + cell, 0);
}

/** The lowest `count` bits of a number, lowest first. */
export function cellsOf(value: number, count: number): number[] {
  return range(count).map((index) => (value >> index) & 1);
}

export function columnsOf(rows: number[][]): number[][] {
  return rows[0].map((_, column) => rows.map((row) => row[column]));
}

/** Cheaper than `expect` in a loop over every word. */
export function same(actual: unknown, expected: unknown, context: unknown): void {
  if (String(actual) === String(expected)) return;
  throw new Error(`Got ${actual}, not ${expected}, for ${JSON.stringify(context)}`);
}
