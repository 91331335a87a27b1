import { Teardown } from '../binding/dom.js';
import { FormBinding } from '../binding/form-binding.js';
import { describe } from '../model/declare/describe.js';
import type { ModelClass } from '../model/field.js';
import type { BinderOptions } from '../records/editor/binder-options.js';
import { loadModel } from '../store/http/description.js';
import { HttpStore } from '../store/http/http-store.js';
import { FormBinder } from '../ui/form-binder.js';
import { holdingStorage } from './held-edits.js';
import type { Settings } from './tags.js';
import { WaitingForm } from './waiting-form.js';

/** What a form was made into, once it is ready. */
export interface Started {
  ready: Promise<FormBinding | FormBinder<object>>;
  teardown: Teardown;
}

/** The key of the record that the page's address names, if it has every part of one. */
function keyInAddress(Model: ModelClass, settings: Settings): string[] | undefined {
  const query = new URLSearchParams(location.search);
  const names = settings.key?.split(',') ?? describe(Model).keys.map(({ name }) => name);
  const parts = names.map((name) => query.get(name) ?? '');
  return parts.length && parts.every(Boolean) ? parts : undefined;
}

async function fetchModelAndRecord(url: string, settings: Settings) {
  const Model = await loadModel(url);
  const store = new HttpStore(Model, url);
  const key = keyInAddress(Model, settings);
  const record = key && (await store.get(key));
  return { Model, store, key, record };
}

/** Without `data-drafts`, edits are still held in memory for a form that the page swaps out. */
function draftsFor(url: string, { drafts, onLeave }: Settings, teardown: Teardown): BinderOptions['drafts'] {
  if (drafts !== undefined) return { user: drafts };
  return onLeave !== 'discard' && { user: url, storage: holdingStorage(teardown) };
}

async function startEditor(form: HTMLElement, url: string, settings: Settings, teardown: Teardown) {
  const waiting = new WaitingForm(form);
  let isWanted = true;
  teardown.add(() => {
    isWanted = false;
    waiting.stop();
  });
  // Turbo's refresh would put the server's blank controls in the place of the record.
  teardown.listen(form, 'turbo:before-morph-element', (event) => event.preventDefault());

  const { Model, store, key, record } = await waiting.waitFor(() => fetchModelAndRecord(url, settings));
  const binder = new FormBinder<object>(form, Model, store, {
    drafts: draftsFor(url, settings, teardown),
    onLeave: settings.onLeave as BinderOptions['onLeave'],
    convention: settings.convention?.split(' ') as BinderOptions['convention'],
    guess: settings.guess !== undefined && settings.guess !== 'false',
    live: settings.live !== undefined && settings.live !== 'false',
  });
  if (record) await binder.open(record);
  // Asking again for a record that was not found puts the reason on the form.
  else if (key) await binder.load(key);
  teardown.add(() => binder.dispose());
  waiting.stop();
  waiting.retype();
  binder.binding.flush();
  if (!isWanted) teardown.run();
  return binder;
}

/** Binds a form from its own markup or, given a URL, makes it an editor of the records there. */
export function startForm(form: HTMLElement, url: string | undefined, settings: Settings): Started {
  const teardown = new Teardown();
  // htmx would cache the page as markup, and bring back our messages and disabled buttons as the page's own.
  teardown.attribute(form, 'data-hx-history', false);
  if (url) return { ready: startEditor(form, url, settings, teardown), teardown };
  const binding = FormBinding.bind(form);
  teardown.add(() => binding.dispose());
  return { ready: Promise.resolve(binding), teardown };
}
