import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { adoptChunk, Budget, discardChunk, BufferCache } from '../../server/http/work/memory.js';

const MIB = 1 << 20;

describe('the budget', () => {
  const countSmallClaims = (budget: Budget) => {
    let count = 0;
    expect(() => {
      for (; ; count++) budget.claim(0, 48 << 10);
    }).toThrow('The service is full');
    return count;
  };

  it.each([64, 300])('keeps 16 MiB for small claims beside one of %i MiB', (mib) => {
    const budget = new Budget(64 * MIB);
    budget.claim(0, mib * MIB);
    expect(countSmallClaims(budget)).toBe(256);
  });

  it('also gives small claims what large ones leave', () => {
    expect(countSmallClaims(new Budget(64 * MIB))).toBe(1280);
  });

  it('lets a large claim grow past the limit only while it is the only one', () => {
    const budget = new Budget(64 * MIB);
    const [first, second] = [budget.claim(0, 20 * MIB), budget.claim(0, 20 * MIB)];
    expect(() => budget.claim(first, 100 * MIB)).toThrow('The service is full');
    budget.release(second);
    budget.release(budget.claim(first, 100 * MIB));
    expect(budget.used).toBe(0);
  });
});

describe('cached buffers', () => {
  const open = (mib: number) => {
    const buffers = new BufferCache(mib * MIB);
    onTestFinished(() => buffers.close());
    return buffers;
  };

  it('serve a later body of about the same length, and one body at a time', () => {
    const buffers = open(64);
    const first = buffers.take(20 * MIB + 1);
    buffers.give(first);
    expect(buffers.take(10 * MIB).buffer === first.buffer).toBe(false);
    expect(buffers.take(22 * MIB).buffer === first.buffer).toBe(false);
    const second = buffers.take(20 * MIB + 500);
    expect([second.buffer === first.buffer, second.length]).toEqual([true, 20 * MIB + 500]);
    expect(buffers.take(20 * MIB + 500).buffer === first.buffer).toBe(false);
  });

  it('are freed, the oldest past their limit at once, and the rest when idle', () => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const buffers = open(20);
    const bodies = [8, 9, 10].map((mib) => buffers.take(mib * MIB));
    const lengths = () => bodies.map(({ length }) => length / MIB);
    vi.advanceTimersByTime(20_000);
    for (const body of bodies) buffers.give(body);
    vi.advanceTimersByTime(20_000);
    expect(lengths()).toEqual([0, 9, 10]);
    vi.advanceTimersByTime(10_000);
    expect(lengths()).toEqual([0, 0, 0]);
  });
});

it('never takes over a chunk that shares its buffer', () => {
  const shared = new Uint8Array(MIB);
  discardChunk(shared.subarray(1));
  adoptChunk(shared.subarray(1)).fill(1);
  expect([shared.length, shared[1]]).toEqual([MIB, 0]);
});
