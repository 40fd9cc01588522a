// The playground's entry. Every change that a visitor makes becomes one job for a worker, and the
// job's outcome is drawn by the views. The codec runs in the browser, so nothing is uploaded.

import { Explorer } from './board/explorer.js';
import { curlCommands } from './command.js';
import { byId } from './dom.js';
import { Engine } from './engine.js';
import type { Outcome } from './job.js';
import { linkTo, readLink, type Settings } from './settings.js';
import { PageReader, PageWriter } from './view/files.js';
import { OptionsForm } from './view/form.js';
import { NoiseSlider } from './view/noise.js';
import { PayloadPicker } from './view/payload.js';
import { PresetBar } from './view/presets.js';
import { showRates } from './view/rates.js';
import { Terminal } from './view/terminal.js';

/** Browsers limit how often the address may change, so it waits for a pause this long. */
const LINK_DELAY_MS = 200;

const spawn = () => new Worker(new URL('worker.js', import.meta.url), { type: 'module' });

const engine = new Engine(spawn, show);
const form = new OptionsForm(changeOptions);
const presets = new PresetBar((preset) => {
  adopt(preset);
  changeOptions();
});
const slider = new NoiseSlider(() => {
  updateLink();
  submit();
});
const picker = new PayloadPicker(revise);
const explorer = new Explorer(submit);
const reader = new PageReader(spawn, () => form.options);
const terminal = new Terminal();
let revision = 0;
let linkTimer: ReturnType<typeof setTimeout> | undefined;

const link = readLink(location.search);
byId('complaint').textContent = link.complaint ?? '';
adopt(link.settings);
new PageWriter(spawn, currentJob);
submit();

function adopt({ options, noise, analog = false }: Settings): void {
  form.options = options;
  slider.setting = { noise, analog };
}

function changeOptions(): void {
  byId('complaint').textContent = '';
  updateLink();
  reader.read();
  revise();
}

function updateLink(): void {
  clearTimeout(linkTimer);
  const query = linkTo({ options: form.options, ...slider.setting });
  linkTimer = setTimeout(() => history.replaceState(null, '', query), LINK_DELAY_MS);
}

/** The options or the payload have changed, so the pages and their flips are out of date. */
function revise(): void {
  revision++;
  explorer.forget();
  submit();
}

function currentJob() {
  const damage = { ...explorer.request, ...slider.setting };
  return { kind: 'show', revision, options: form.options, input: picker.blob, damage } as const;
}

function submit(): void {
  byId('playground').setAttribute('aria-busy', 'true');
  presets.show(form.options);
  engine.submit(currentJob());
}

function show({ plan, scene, refusal }: Outcome, isLatest: boolean): void {
  byId('playground').setAttribute('aria-busy', String(!isLatest));
  byId('refusal').textContent = refusal?.message ?? '';
  form.blame(refusal?.parameter);

  // What is out of date fades but keeps its place, so the page holds still while one types.
  byId('rates').inert = !plan;
  byId('pages').inert = byId('writer').inert = byId('terminal').inert = !scene;
  if (plan) {
    form.offerSchemes(plan);
    showRates(plan, scene?.scheme);
  }
  if (scene) {
    explorer.show(scene);
    slider.show(scene);
    terminal.show(curlCommands(new URL(location.href), form.options, picker.source));
  }
}
