import { Explorer } from './board/explorer.js';
import { curlCommands } from './command.js';
import { Engine } from './engine.js';
import type { Outcome } from './job.js';
import { byId } from './view/dom.js';
import { LimitsForm } from './view/limits.js';
import { PayloadPicker } from './view/payload.js';
import { showRates } from './view/rates.js';
import { Terminal } from './view/terminal.js';

const spawn = () => new Worker(new URL('worker.js', import.meta.url), { type: 'module' });

const engine = new Engine(spawn, show);
const limits = new LimitsForm(revise);
const picker = new PayloadPicker(revise);
const explorer = new Explorer(submit);
const terminal = new Terminal();
let revision = 0;

submit();

/** The limits or the payload have changed, so the pages and their flips are out of date. */
function revise(): void {
  revision++;
  explorer.forget();
  submit();
}

function submit(): void {
  byId('playground').setAttribute('aria-busy', 'true');
  engine.submit({ revision, options: limits.options, payload: picker.blob, ...explorer.request });
}

function show({ plan, scene, refusal }: Outcome): void {
  byId('playground').setAttribute('aria-busy', 'false');
  byId('refusal').textContent = refusal?.message ?? '';
  limits.blame(refusal?.parameter);

  // What is out of date fades but keeps its place, so the page holds still while one types.
  byId('rates').inert = !plan;
  byId('pages').inert = byId('terminal').inert = !scene;
  if (plan) showRates(plan, scene?.scheme);
  if (scene) {
    explorer.show(scene);
    terminal.show(curlCommands(new URL(location.href), limits.options, picker.source));
  }
}
