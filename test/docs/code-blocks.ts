import { expect } from 'vitest';

/** The code blocks of one language in a Markdown text, of which there must be some. */
export function codeBlocks(text: string, language: string): string[] {
  const blocks = [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))];
  expect(blocks).not.toEqual([]);
  return blocks.map(([, code]) => code as string);
}
