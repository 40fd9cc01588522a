import type { Source } from '../command.js';
import { count } from '../words.js';
import { byId } from './dom.js';

const SAMPLE =
  'Plain text makes an uneven page. The top bit of every letter is zero and the next two are ' +
  'mostly ones, so some columns stay empty while their neighbours fill up. A constrained code ' +
  'spends a few cells to keep each row and column within its limits, whatever the bytes are. ' +
  'Type here and see.';

/** The text box, and the file that stands in for it once chosen or dropped. */
export class PayloadPicker {
  readonly #text = byId<HTMLTextAreaElement>('text');
  #file: File | undefined;

  constructor(private readonly onChange: () => void) {
    const input = byId<HTMLInputElement>('file');
    this.#text.value ||= SAMPLE;
    this.#text.addEventListener('input', onChange);
    byId('choose-file').addEventListener('click', () => input.click());
    byId('use-text').addEventListener('click', () => {
      this.#use(undefined);
      this.#text.focus();
    });
    input.addEventListener('change', () => {
      if (input.files?.[0]) this.#use(input.files[0]);
      // Otherwise choosing the same file again would not count as a change.
      input.value = '';
    });
    for (const type of ['dragover', 'dragleave', 'drop'] as const) {
      addEventListener(type, (event) => this.#drag(event));
    }
  }

  get blob(): Blob {
    return this.#file ?? new Blob([this.#text.value]);
  }

  get source(): Source {
    return this.#file ? { fileName: this.#file.name } : { text: this.#text.value };
  }

  #drag(event: DragEvent): void {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    document.body.classList.toggle('dropping', event.type === 'dragover');
    const [file] = event.dataTransfer.files;
    if (file && event.type === 'drop') this.#use(file);
  }

  #use(file: File | undefined): void {
    this.#file = file;
    this.#text.hidden = Boolean(file);
    byId('chosen-file').hidden = byId('use-text').hidden = !file;
    byId('file-name').textContent = file?.name ?? '';
    byId('file-size').textContent = count(file?.size ?? 0, 'byte');
    this.onChange();
  }
}
