import { Transitions } from '../bits/transitions';
import { tailFieldBits } from '../techniques/binomial-tail';
import { SeededCode } from './seeded-code';

/** The page is the stream itself, under a seed that gives every line enough transitions. */
export class RcTransitions extends SeededCode {
  private transitions!: Transitions;

  measure(): i32 {
    // A random line's n − 1 changes are random too. By the union bound, one try in four succeeds
    // if 2n · (words with too few ones) / 2^(n − 1) ≤ 3/4.
    const n = this.n;
    const served = !this.least || tailFieldBits(n - 1, this.least - 1, 8 * n, 3) <= n - 1;
    return served ? n * n - this.leadBits : 0;
  }

  protected build(): void {
    this.transitions = new Transitions(this.page);
  }

  protected write(): bool {
    const transitions = this.transitions;
    this.page.layOut(this.stream, this.n);
    for (let row = 0; row < this.n; row++) {
      if (transitions.inRow(row) < this.least) return false;
    }
    transitions.countColumns();
    return transitions.columns.within(this.least, this.most);
  }

  protected read(): bool {
    this.page.readOut(this.stream, this.n);
    return true;
  }
}
