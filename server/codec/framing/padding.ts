// A device or a `dd` block that is read back whole has erased pages after the message: its padding.

import type { Position } from './coder.js';
import type { Layout } from './layout.js';

/**
 * Passes over the padding at the start of `bytes`, and returns its length. All padding is erased to
 * the same byte as its first page, which `position` keeps. The last page may be cut short.
 */
export function skipPadding({ code, protection }: Layout, bytes: Uint8Array, position: Position) {
  for (let start = 0; start < bytes.length; start += code.pageBytes) {
    const byte = protection.paddingByte(bytes.subarray(start, start + code.pageBytes), code);
    if (byte === undefined || byte !== (position.paddingByte ??= byte)) return start;
    position.page++;
  }
  return bytes.length;
}
