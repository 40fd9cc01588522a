// The form of options. It passes on what was typed, and leaves the checking to the codec.

import type { Options, Plan, SchemeId } from '../../codec/index.js';
import type { OptionName } from '../../codec/internal.js';
import { byId } from '../dom.js';

/** A choice of a menu. It sets the option of its own name, unless it has another `name`. */
interface Alternative {
  name?: OptionName;
  /** What the option stands at until it is set. */
  value: string;
  hint: string;
  /** Options that the choice implies. */
  implies?: Options;
}

type Alternatives = Record<string, Alternative>;

const RULES: Alternatives = {
  p: { value: '1/4', hint: 'At most this share of the cells are ones.' },
  epsilon: { value: '0.1', hint: 'The share of ones is within this of one half.' },
  weight: { value: '12', hint: 'Each row has exactly this many ones.' },
  transitions: { value: '12', hint: 'Each line changes at least this many times.' },
};

const PARITIES: Alternatives = {
  ber: { value: '1e-3', hint: 'The share of cells that the medium flips.' },
  correct: { value: '8', hint: 'The flips that each codeword corrects.' },
  pages: {
    name: 'ber',
    value: '1e-2',
    hint: 'Best where the medium flips many cells.',
    implies: { parity: 'pages' },
  },
};

export class OptionsForm {
  readonly #rows = byId<HTMLInputElement>('rows');
  readonly #columns = byId<HTMLInputElement>('columns');
  readonly #rule = new EitherField('rule', RULES);
  readonly #m = byId<HTMLInputElement>('m');
  readonly #parity = new EitherField('parity', PARITIES);
  readonly #scheme = byId<HTMLSelectElement>('scheme');

  constructor(onChange: () => void) {
    byId('options').addEventListener('input', () => {
      this.#allowSubarrays();
      onChange();
    });
    // On a narrow screen the form lies just above the page, and is folded until it is wanted.
    const wide = matchMedia('(min-width: 60rem)');
    const fold = () => (byId<HTMLDetailsElement>('limits').open = wide.matches);
    wide.addEventListener('change', fold);
    fold();
  }

  get options(): Options {
    const m = this.#m.disabled ? '' : this.#m.value.trim();
    const scheme = this.#scheme.value as SchemeId | '';
    return {
      rows: this.#rows.value.trim(),
      columns: this.#columns.value.trim(),
      ...this.#rule.option,
      ...(m && { m }),
      ...this.#parity.option,
      ...(scheme && { scheme }),
    };
  }

  set options(options: Options) {
    this.#rows.value = String(options.rows);
    this.#columns.value = String(options.columns);
    this.#rule.choose(options);
    this.#parity.choose(options, options.parity === 'pages' ? 'pages' : undefined);
    this.#m.value = String(options.m ?? '');
    this.#listSchemes(options.scheme ? [options.scheme] : [], options.scheme ?? '');
    this.#allowSubarrays();
  }

  /** Offers the schemes that fit. One that was named stays in sight, so that its refusal is clear. */
  offerSchemes({ schemes }: Plan): void {
    const fitting = schemes.filter(({ available }) => available).map(({ id }) => id);
    this.#listSchemes(fitting, this.#scheme.value);
  }

  /** Marks the field of the parameter at fault, if any, and ties it to the message. */
  blame(parameter: string | undefined): void {
    const fields = [this.#rows, this.#columns, this.#rule.input, this.#m, this.#parity.input];
    for (const field of fields) {
      field.setAttribute('aria-invalid', String(field.name === parameter));
      field.setAttribute('aria-errormessage', 'refusal');
    }
  }

  #listSchemes(fitting: string[], selected: string): void {
    const choices = [new Option('Planner’s choice', ''), ...fitting.map((id) => new Option(id))];
    if (selected && !fitting.includes(selected)) {
      const misfit = new Option(`${selected} (does not fit)`, selected);
      choices.push(Object.assign(misfit, { disabled: true }));
    }
    this.#scheme.replaceChildren(...choices);
    this.#scheme.value = selected;
  }

  #allowSubarrays(): void {
    this.#m.disabled = !['p', 'epsilon'].includes(this.#rule.input.name);
  }
}

/** A menu of options that exclude each other, and a field for the value of the chosen one. */
class EitherField {
  readonly input: HTMLInputElement;
  readonly #menu: HTMLSelectElement;
  /** What each choice was last set to. */
  readonly #values = new Map<string, string>();

  constructor(
    private readonly id: string,
    private readonly alternatives: Alternatives,
  ) {
    this.#menu = byId(id);
    this.input = byId(`${id}-value`);
    this.#menu.addEventListener('input', () => this.#show());
    this.input.addEventListener('input', () =>
      this.#values.set(this.#menu.value, this.input.value),
    );
  }

  get option(): Options {
    const { name, value } = this.input;
    return name ? { [name]: value.trim(), ...this.alternatives[this.#menu.value]?.implies } : {};
  }

  /** Shows `choice`, or else the one that is named after one of the options. */
  choose(
    options: Options,
    choice = Object.keys(options).find((name) => name in this.alternatives),
  ): void {
    this.#menu.value = choice ?? '';
    const name = this.alternatives[this.#menu.value]?.name ?? this.#menu.value;
    this.#values.set(this.#menu.value, String(options[name as keyof Options] ?? ''));
    this.#show();
  }

  #show(): void {
    const choice = this.#menu.value;
    const chosen = this.alternatives[choice];
    const name = chosen?.name ?? choice;
    this.input.name = name;
    this.input.value = this.#values.get(choice) ?? chosen?.value ?? '';
    this.input.disabled = !chosen;
    byId(`${this.id}-name`).textContent = name || 'Value';
    byId(`${this.id}-hint`).textContent = chosen?.hint ?? '';
  }
}
