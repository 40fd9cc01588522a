// The codes that frames may be in, for a decoder or a salvager that is not told the scheme.
//
// Pages are nearly always in a code that the planner chooses among, so those come first. The others
// take time to plan, and are added only when none of the first has an intact frame.

import type { SchemeId } from '../model/schemes.js';
import { otherCodes } from '../planning/choice.js';
import { FrameLayout } from './frame.js';
import { probeFrame } from './frame-reader.js';
import type { Choice } from './layout.js';
import type { Reader } from './reader.js';

export class SchemeSearch {
  readonly layouts: FrameLayout[];
  #isWidened = false;

  constructor(private readonly choice: Choice) {
    this.layouts = choice.codes.map((code) => new FrameLayout(choice, code));
  }

  /** The layout whose frame has the most pages. So many pages hold a frame of any of them. */
  get longest(): FrameLayout {
    return this.layouts.reduce((a, b) => (b.unit.pages > a.unit.pages ? b : a));
  }

  /** Adds the other codes. False if there are none left to add. */
  widen(): boolean {
    const others = this.#isWidened ? [] : otherCodes(this.choice.parameters);
    this.#isWidened = true;
    this.layouts.push(...others.map((code) => new FrameLayout(this.choice, code)));
    return others.length > 0;
  }

  /** Whether `input` starts with an intact frame under any code that has been added so far. */
  opens(reader: Reader, input: Uint8Array): boolean {
    return reader.onSameInput(() =>
      this.layouts.some((each) => probeFrame(reader, each, input).data),
    );
  }

  layoutOf(scheme: SchemeId): FrameLayout | undefined {
    const layout = this.layouts.find(({ code }) => code.scheme.id === scheme);
    return layout ?? (this.widen() ? this.layoutOf(scheme) : undefined);
  }
}
