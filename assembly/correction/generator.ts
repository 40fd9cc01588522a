// The generator polynomial of a binary BCH code, and the size of the code.
//
// The code that corrects t flips consists of the multiples of the least binary polynomial that has
// α, α², …, α^2t among its roots. A binary polynomial with the root α^i also has α^2i, α^4i and so
// on, whose exponents are the rotations of i's m bits. Such a set is a cyclotomic coset, and the
// generator is the product of one minimal polynomial for each coset that meets 1, 3, …, 2t − 1.
//
// Source: Bose and Ray-Chaudhuri, "On a class of error correcting binary group codes", 1960.

import { allocateBits, loadWord, storeWord, wordsFor } from '../bits/memory';
import { spill } from '../bits/stream';
import { allocateElements, elementAt, Field, MIN_FIELD_BITS, setElement } from './field';

/**
 * Format (The BCH code): the smallest field whose codewords have room for the body and its parity.
 */
export function fieldBitsFor(bodyBits: i32, correct: i32): i32 {
  let bits = MIN_FIELD_BITS;
  while (bodyBits + 2 * correct >= 1 << bits) bits++;
  while (bodyBits + generatorDegree(bits, correct) >= 1 << bits) bits++;
  return bits;
}

/** The parity bits of a codeword: `fieldBits` for each flip, or fewer where cosets coincide. */
export function generatorDegree(fieldBits: i32, correct: i32): i32 {
  assert(2 * correct < 1 << fieldBits);
  let degree = 0;
  for (let exponent = 1; exponent < 2 * correct; exponent += 2) {
    degree += newCosetSize(exponent, fieldBits);
  }
  return degree;
}

/** The size of an exponent's coset, or 0 if a smaller exponent is in it. */
function newCosetSize(exponent: i32, fieldBits: i32): i32 {
  let size = 0;
  let member = exponent;
  do {
    member = ((member << 1) | (member >> (fieldBits - 1))) & ((1 << fieldBits) - 1);
    size++;
  } while (member > exponent);
  return member == exponent ? size : 0;
}

/** Returns the generator as bits, with the coefficient of x^i in bit i. */
export function buildGenerator(field: Field, correct: i32): usize {
  const bits = generatorDegree(field.bits, correct) + 1;
  const generator = allocateBits(bits);
  const scratch = allocateElements(field.bits + 1);
  storeWord(generator, 0, 1);
  for (let exponent = 1; exponent < 2 * correct; exponent += 2) {
    const size = newCosetSize(exponent, field.bits);
    if (!size) continue;
    multiplyBy(generator, wordsFor(bits), minimalPolynomial(field, exponent, size, scratch));
  }
  return generator;
}

/** The product of x + α^i over a coset. Its coefficients are all 0 or 1, and come back as bits. */
function minimalPolynomial(field: Field, exponent: i32, size: i32, product: usize): i32 {
  for (let degree = 0, root = field.power(exponent); degree < size; degree++) {
    setElement(product, degree, 1);
    for (let index = degree; index >= 0; index--) {
      const lower = index ? elementAt(product, index - 1) : 0;
      setElement(product, index, lower ^ field.multiply(elementAt(product, index), root));
    }
    root = field.multiply(root, root);
  }
  let bits = 1;
  for (let index = size - 1; index >= 0; index--) bits = (bits << 1) | elementAt(product, index);
  return bits;
}

/** Multiplies a binary polynomial by a short one, in place. */
function multiplyBy(polynomial: usize, words: i32, factor: i32): void {
  for (let index = words - 1; index >= 0; index--) {
    const word = loadWord(polynomial, index);
    const lower = index ? loadWord(polynomial, index - 1) : 0;
    let product: u64 = 0;
    for (let terms = factor; terms; terms &= terms - 1) {
      product ^= (word << ctz(terms)) | spill(lower, ctz(terms));
    }
    storeWord(polynomial, index, product);
  }
}
