import type { Input } from '../binding/controls/page-control.js';
import { Teardown } from '../binding/dom.js';
import { FormBinding } from '../binding/form-binding.js';
import { messageElement } from '../binding/messages/message-view.js';
import { describe } from '../model/declare/describe.js';
import { loadModel } from '../store/description.js';
import { HttpStore } from '../store/http-store.js';
import { FormBinder } from '../ui/form-binder.js';
import { messageOf } from '../validation/issue.js';
import { holdingStorage } from './held-edits.js';

/** What a form was made into, once it is ready. */
export interface Started {
  ready: Promise<FormBinding | FormBinder<object>>;
  teardown: Teardown;
}

/** `data-key` names the URL's parameter that has the record's key. `data-drafts` is the user's key. */
export type Settings = Partial<
  Record<'selector' | 'url' | 'key' | 'drafts' | 'onLeave' | 'convention', string>
>;

async function openEditor(
  form: HTMLElement,
  url: string,
  { key, drafts, onLeave, convention }: Settings,
  teardown: Teardown,
) {
  const Model = await loadModel(url);
  const store = new HttpStore(Model, url);
  const query = new URLSearchParams(location.search);
  const parts = (key?.split(',') ?? describe(Model).keys.map(({ name }) => name)).map((name) =>
    query.get(name)!,
  );
  const hasKey = parts.length > 0 && parts.every(Boolean);
  const record = hasKey && (await store.get(parts));
  return async () => {
    const binder = new FormBinder(form, Model, store, {
      drafts:
        drafts !== undefined
          ? { user: drafts }
          : onLeave !== 'discard' && { user: url, storage: holdingStorage(teardown) },
      onLeave: onLeave as 'ask',
      convention: convention?.split(' ') as [],
    });
    // Asking again for a record that was not found puts the reason on the form.
    if (hasKey) await (record ? binder.open(record) : binder.load(parts));
    return binder;
  };
}

/** Binds a form from its own markup or, given a URL, makes it an editor of the records there. */
export function startForm(form: HTMLElement, url: string | undefined, settings: Settings): Started {
  const teardown = new Teardown();
  const keep = <T extends { dispose(): void }>(made: T) => (teardown.add(() => made.dispose()), made);
  // htmx would cache the page as markup, and bring back our messages and disabled buttons as the page's own.
  teardown.attribute(form, 'data-hx-history', false);
  if (!url) return { ready: Promise.resolve(keep(FormBinding.bind(form))), teardown };

  // Turbo's refresh would put the server's blank controls in the place of the record.
  teardown.listen(form, 'turbo:before-morph-element', (event) => event.preventDefault());

  // Until the server has answered, the form is not submitted, and what is typed is put back afterwards.
  const waiting = new Teardown();
  const typed = new Map<Input, Partial<Input>>();
  const problem = Object.assign(messageElement(form), { role: 'alert' });
  let retry: (() => void) | undefined;
  let isWanted = true;
  waiting.listen(form, 'input', ({ target }) => {
    const { type, value, checked } = target as Input;
    typed.delete(target as Input);
    if (type !== 'file') typed.set(target as Input, /^(radio|checkbox)/.test(type) ? { checked } : { value });
  });
  waiting.listen(form, 'submit', (event) => {
    event.preventDefault();
    retry?.();
  });
  waiting.add(() => problem.remove());
  teardown.add(() => {
    isWanted = false;
    waiting.run();
  });

  const start = async (): Promise<FormBinder<object>> => {
    let make;
    try {
      make = await openEditor(form, url, settings, teardown);
    } catch (error) {
      problem.textContent = messageOf(error);
      form.prepend(problem);
      await new Promise<void>((resolve) => (retry = resolve));
      return start();
    }
    const binder = keep(await make());
    waiting.run();
    for (const [element, state] of typed) Object.assign(element, state);
    binder.binding.flush();
    if (!isWanted) teardown.run();
    return binder as FormBinder<object>;
  };
  return { ready: start(), teardown };
}
