// The table of framings. Outside `framing/`, code goes by these traits and never by a name.

const TRAITS = {
  frames: { hasChecksum: true, isChained: true, isNumbered: false, isText: false },
  sectors: { hasChecksum: true, isChained: false, isNumbered: true, isText: false },
  blocks: { hasChecksum: false, isChained: false, isNumbered: false, isText: false },
  bits: { hasChecksum: false, isChained: false, isNumbered: false, isText: true },
};

export type FramingName = keyof typeof TRAITS;
export const FRAMINGS = Object.keys(TRAITS) as readonly FramingName[];

export interface FramingTraits {
  /** Each unit has a checksum, which tells pages from anything else. */
  readonly hasChecksum: boolean;
  /** The units form one message, whose length and scheme a decoder finds from the pages. */
  readonly isChained: boolean;
  /** Each unit has a size and a number, which `sector` and `firstSector` give. */
  readonly isNumbered: boolean;
  /** The payload is text, with a character for each bit. */
  readonly isText: boolean;
}

export function traitsOf({ framing }: { framing: FramingName }): FramingTraits {
  return TRAITS[framing];
}
