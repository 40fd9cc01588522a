// One access of each kind, for the tests of the checked build.

export { allocate, resetHeap } from '../../assembly/bits/memory';

const TABLE = memory.data(40, 16);

class Pair {
  first: i64 = 0;
  second: i64 = 0;
}

export function table(): usize {
  return TABLE;
}

export function object(): Pair {
  return new Pair();
}

export function read(kind: i32, at: usize): i64 {
  if (kind == 0) return load<u8>(at);
  if (kind == 1) return load<i16>(at);
  if (kind == 2) return load<i32>(at - 100, 100);
  if (kind == 3) return load<i64>(at);
  if (kind == 4) return <i64>load<f64>(at);
  let vector = i32x4.splat(0);
  if (kind == 5) vector = v128.load(at);
  if (kind == 6) vector = v128.load16_splat(at);
  if (kind == 7) vector = v128.load8x8_u(at);
  if (kind == 8) vector = v128.load32_zero(at);
  if (kind == 9) vector = v128.load16_lane(at, vector, 1);
  if (kind == 10) memory.copy(TABLE, at, 33);
  return i64x2.extract_lane(vector, 0);
}

export function write(kind: i32, at: usize): void {
  if (kind == 0) store<u8>(at, 1);
  if (kind == 1) store<u16>(at, 1);
  if (kind == 2) store<i32>(at - 100, 1, 100);
  if (kind == 3) store<i64>(at, 1);
  if (kind == 4) v128.store(at, i32x4.splat(1));
  if (kind == 5) v128.store32_lane(at, i32x4.splat(1), 2);
  if (kind == 6) memory.copy(at, TABLE, 33);
}

export function fill(at: usize, bytes: usize): void {
  memory.fill(at, 1, bytes);
}

export function insist(condition: bool): void {
  assert(condition);
}
