// Puts the checks of `assembly/checked/guard.ts` into unoptimised kernels, in WebAssembly text.
// Binaryen's own passes would miss the SIMD lane and splat loads, and bulk memory.

export const GUARD = 'assembly/checked/guard';

/** A `memory.data` of the kernels. */
export interface Table {
  start: number;
  bytes: number;
}

const STAND_INS = {
  '~lib/rt/stub/__alloc': 'guardedAlloc',
  '~lib/rt/stub/__reset': 'guardedReset',
  'assembly/bits/memory/allocate': 'guardedAllocate',
};

/** An instruction that touches memory, up to its operands. */
const ACCESS = /\((\w+\.(?:atomic|load|store)[^\n()]*|memory\.(?!size|grow)[^\n()]*)/g;
const LOAD_OR_STORE = /^([if]32|[if]64|v128)\.(load|store)(\d*)(?:x(\d))?(?:_(\w+))?(?: |$)/;

const get = (index: number) => `(local.get ${index})`;
const constant = (value: number) => `(i32.const ${value})`;
const call = (name: string, ...args: string[]) => `(call $${GUARD}/${name} ${args.join(' ')})`;

/** The signature and body of a function that checks an access and then makes it. */
function checkedAccess(access: string): string {
  if (access === 'memory.copy' || access === 'memory.fill') {
    const source = access === 'memory.copy' ? call('checkRange', get(1), get(2), constant(0)) : '';
    const target = call('checkRange', get(0), get(2), constant(1));
    return `(param i32 i32 i32) ${source} ${target} (${access} ${get(0)} ${get(1)} ${get(2)})`;
  }
  const [, type, verb, bits, lanes = '1', variant] = LOAD_OR_STORE.exec(access) ?? [];
  if (!type) throw new Error(`The checked build has no check for ${access}.`);
  const writing = verb === 'store';
  const takesValue = writing || variant === 'lane';
  const bytes = (Number(bits || type.slice(1)) * Number(lanes)) / 8;
  const offset = Number(/offset=(\d+)/.exec(access)?.[1] ?? 0);
  return [
    `(param i32 ${takesValue ? type : ''}) ${writing ? '' : `(result ${type})`}`,
    call('check', get(0), constant(offset), constant(bytes), constant(Number(writing))),
    `(${access} ${get(0)} ${takesValue ? get(1) : ''})`,
  ].join(' ');
}

function withStandIns(item: string): string {
  return item.replace(/(\((?:call|func(?= \S+\)\))) \$)([^\s()]+)/g, (all, head, name: string) => {
    const standIn = STAND_INS[name as keyof typeof STAND_INS];
    return standIn ? `${head}${GUARD}/${standIn}` : all;
  });
}

/** Takes and gives a module as Binaryen prints it. */
export function addChecks(text: string, tables: Table[]): string {
  const accesses: string[] = [];
  const startUp = tables.map(({ start, bytes }) => {
    return call('admitTable', constant(start), constant(bytes));
  });
  const items = text
    .slice(0, text.lastIndexOf(')'))
    .split(/^(?= \()/m)
    .map((item) => {
      const start = /^ \(start (\S+)\)/.exec(item)?.[1];
      if (start) startUp.push(`(call ${start})`);
      if (start || (item.startsWith(' (export') && item.includes(GUARD))) return '';
      if (item.startsWith(` (func $${GUARD}/`)) return item;
      // The runtime writes the headers of its blocks, which lie outside every region.
      if (/^ \((data|func \$~lib\/rt\/)/.test(item)) return withStandIns(item);
      return withStandIns(item).replace(ACCESS, (_, access: string) => {
        if (!accesses.includes(access)) accesses.push(access);
        return `(call $access${accesses.indexOf(access)}`;
      });
    });
  return [
    ...items,
    ...accesses.map((access, index) => `(func $access${index} ${checkedAccess(access)})`),
    `(func $startUp ${startUp.join(' ')}) (start $startUp))`,
  ].join('\n');
}
