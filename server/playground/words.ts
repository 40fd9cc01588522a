export function numeral(value: number): string {
  return value.toLocaleString('en');
}

/** Such as "1 row" or "1,024 rows". */
export function count(value: number, noun: string): string {
  return `${numeral(value)} ${noun}${value === 1 ? '' : 's'}`;
}
