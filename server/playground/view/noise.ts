// The slider that adds noise, with the point where decoding gives up, and what decoding came to.

import { cellsPerPage, codewordsPerPage } from '../../codec/internal.js';
import { byId, element, type Notice, noticeOf, percent } from '../dom.js';
import { type Damage, GREY_LEVELS, type Scene } from '../job.js';
import { count, numeral, share } from '../words.js';

/** A zone that takes less of the track than this has no room for its label. */
const MIN_LABELLED_ZONE = 0.15;

export class NoiseSlider {
  /** The cells to flip. It may be past the end of the slider, and then stands for that end. */
  #noise = 0;
  readonly #slider = byId<HTMLInputElement>('noise');
  readonly #analog = byId<HTMLInputElement>('analog');

  constructor(onChange: () => void) {
    this.#slider.addEventListener('input', () => {
      this.#noise = this.#slider.valueAsNumber;
      onChange();
    });
    this.#analog.addEventListener('input', onChange);
  }

  get setting(): Pick<Damage, 'noise' | 'analog'> {
    return { noise: this.#noise, analog: this.#analog.checked };
  }

  set setting({ noise, analog }) {
    [this.#noise, this.#analog.checked] = [noise, analog];
  }

  show(scene: Scene): void {
    const { span, noise: range } = scene;
    const { max } = range;
    const noise = Math.min(this.#noise, max);
    const rate = share(noise / (span.pages * cellsPerPage(scene.constraint.shape)));
    const amount = `${count(noise, 'cell')} (${rate})`;
    Object.assign(this.#slider, { max, value: noise }).setAttribute('aria-valuetext', amount);
    const where = span.parityPages ? count(span.pages, 'page') : 'this page';
    byId('noise-amount').textContent = `on ${where}: ${amount}`;
    this.#analog.disabled = !scene.allowsAnalog;
    byId('analog-hint').textContent = scene.allowsAnalog
      ? 'read each cell as a grey level'
      : 'needs a shorter payload or a smaller page';
    showZones(scene);
    showHistogram(scene);

    // On a small screen the whole notice may be out of sight, so a badge has the gist.
    const notice = describeReadings(scene) ?? describeDecoding(scene);
    byId('decoding').replaceChildren(noticeOf(notice));
    byId('fate').textContent = { good: 'Decodes', warning: 'Only readings', bad: 'Gives up' }[
      notice.tone
    ];
    byId('fate').className = `badge ${notice.tone}`;
    const refusal = 'refusal' in scene.decoding ? scene.decoding.refusal : undefined;
    byId('failure').hidden = !refusal;
    byId('failure-message').textContent = refusal?.message ?? '';
  }
}

/** The track changes colour between the last step that decodes and the first that does not. */
function showZones({ constraint, parityKind, ratedFlips, noise, readings }: Scene): void {
  const { bits, tolerated, max } = noise;
  byId('medium').style.setProperty('--bits-brink', String(Math.min(1, (bits + 0.5) / max)));
  byId('medium').style.setProperty('--brink', String(Math.min(1, (tolerated + 0.5) / max)));
  const isOneCodeword = parityKind === 'cells' && codewordsPerPage(constraint.shape) === 1;
  byId('safe').textContent = {
    none: '',
    cells: `Always corrects ${ratedFlips}${isOneCodeword ? '' : ' a codeword'}`,
    pages: 'Bits decode',
  }[parityKind];
  const isWide = tolerated - bits >= MIN_LABELLED_ZONE * max && parityKind !== 'none';
  byId('rescued').textContent = isWide ? 'Only readings' : '';

  // But for a single codeword read as bits, the point depends on where the flips happen to fall.
  const fatal = `Gives up ${isOneCodeword && !readings ? 'at' : 'near'} ${numeral(tolerated + 1)}`;
  const unprotected = 'With no error correction, one flip can lose the message';
  byId('fatal').textContent = parityKind === 'none' ? unprotected : tolerated < max ? fatal : '';
}

function showHistogram({ readings }: Scene): void {
  byId('histogram').hidden = !readings;
  if (!readings) return;
  const { histogram, decoding } = readings;
  const tallest = Math.max(...histogram);
  const bins = histogram.map((cells) => {
    const bin = element('span', '');
    bin.style.height = percent(cells / tallest);
    return bin;
  });
  byId('bins').replaceChildren(...bins);
  const threshold = 'refusal' in decoding ? undefined : decoding.threshold;
  // A level is a one if it is above the threshold, so the line follows the last level of the zeros.
  const lastZero = Math.floor(threshold ?? 0);
  byId('cut').hidden = threshold === undefined;
  byId('cut').style.left = percent((lastZero + 1) / GREY_LEVELS);
  byId('cut-found').textContent =
    threshold === undefined ? 'No cut found.' : `Cut found at ${lastZero}.`;
}

function describeReadings({ payloadBytes, decoding, readings }: Scene): Notice | undefined {
  if (!readings) return undefined;
  const same = `the same ${count(payloadBytes, 'byte')}`;
  const bitsFail = 'refusal' in decoding;
  if ('refusal' in readings.decoding) {
    const headline = bitsFail
      ? 'Decoding gives up, from readings as from bits.'
      : `Bits cut halfway give back ${same}.`;
    const detail = `${bitsFail ? 'It reports an error' : 'The readings are refused'} rather than give wrong bytes.`;
    return { tone: bitsFail ? 'bad' : 'good', headline, detail };
  }
  const headline = `The readings give back ${same}.`;
  return bitsFail
    ? { tone: 'warning', headline, detail: 'As bits, cut halfway, the same cells are past repair.' }
    : { tone: 'good', headline, detail: 'So do bits, cut halfway. Add noise to see which lasts.' };
}

function describeDecoding(scene: Scene): Notice {
  const { constraint, parityKind, ratedFlips, payloadBytes, flipCount, decoding } = scene;
  const flips = count(flipCount, 'flipped cell');
  if ('refusal' in decoding) {
    const { code, message } = decoding.refusal;
    const detail = code ? `It reports ${code} rather than return wrong bytes.` : message;
    const advice = parityKind === 'pages' && scene.allowsAnalog ? ' Try analog readings.' : '';
    return { tone: 'bad', headline: `With ${flips}, decoding gives up.`, detail: detail + advice };
  }

  const good = (headline: string, detail: string): Notice => ({ tone: 'good', headline, detail });
  const outcome = `gives back the same ${count(payloadBytes, 'byte')}.`;
  if (flipCount === 0) {
    return good(`Decoding ${outcome}`, 'Drag the slider, or click a cell to flip it.');
  }
  if (parityKind === 'none') {
    return good(`With ${flips}, decoding ${outcome}`, 'The payload happens not to depend on that.');
  }
  const { correctedCells, worstCodeword } = decoding;
  const headline = `Decoding corrects ${count(correctedCells, 'flipped cell')}, and ${outcome}`;
  if (parityKind === 'pages') {
    const others = `${numeral(flipCount - correctedCells)} more fell on parity pages.`;
    return good(headline, `${others} A codeword is rated for ${count(ratedFlips, 'flip')}.`);
  }
  const codewords = codewordsPerPage(constraint.shape);
  const detail =
    codewords === 1
      ? `The parity corrects any ${numeral(ratedFlips)} on a page.`
      : `Each of a page’s ${numeral(codewords)} codewords corrects ${ratedFlips}, and the worst has ` +
        `${worstCodeword}.`;
  return good(headline, detail);
}
