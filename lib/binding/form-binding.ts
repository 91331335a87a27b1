import { choiceOptionsOf } from '../model/declare/choices.js';
import type { LookupPage } from '../model/field.js';
import { deeply, read } from '../model/observe/observe.js';
import { settle, untracked, watch, Watcher } from '../model/observe/watch.js';
import { whenAll } from '../validation/check-field.js';
import { issueAt, messageOf, type Issue } from '../validation/issue.js';
import { registerAdapter } from './controls/adapters.js';
import { Checks, placeOfLink } from './messages/form-validation.js';
import { fillChoices, type Lookup } from './controls/choice-list.js';
import type { Input } from './controls/page-control.js';
import { copyToControls, copyToObject } from './copy-once.js';
import { member, Teardown } from './dom.js';
import type { Link } from './controls/bound-control.js';
import { addConstraints } from './messages/markup-rules.js';
import { elementsFor } from './matching/match.js';
import type { BindingOptions, BindingReport } from './options.js';
import { afterClick, onControlsChanged, onJQueryChange } from './page-events.js';
import { handleRowButton } from './rows/row-buttons.js';
import { formsOf, guardSubmit } from './submit-guard.js';
import { customValue, Wiring } from './matching/control-map.js';

const EDIT_EVENTS = 'input change focusout';
const internals = new WeakMap<object, [Wiring, Checks]>();

/** A binding's links and checks, for the parts of the library that build on it. */
export function partsOf(binding: object): [Wiring, Checks] {
  return internals.get(binding)!;
}

/**
 * A live, two-way tie between an object and the controls within an element.
 * @example
 * const binding = FormBinding.bind(form, new Customer());
 */
export class FormBinding<T extends object = Record<string, unknown>> {
  /** Binds both ways. Without an object, the model is inferred from the controls and starts with their values. */
  static bind<T extends object = Record<string, unknown>>(
    root: Element,
    object?: T,
    options?: BindingOptions<NoInfer<T>>,
  ): FormBinding<T> {
    return new FormBinding(root, object, options);
  }

  /** Copies an object's values into the controls, once. */
  static bindObjectToControls<T extends object>(
    object: T,
    root: Element,
    options?: BindingOptions<NoInfer<T>>,
  ): void {
    copyToControls(object, root as HTMLElement, options as BindingOptions);
  }

  /** Copies the controls' values into an object, once. Returns the issues of those that did not convert. */
  static bindControlsToObject<T extends object>(
    object: T,
    root: Element,
    options?: BindingOptions<NoInfer<T>>,
  ): Issue[] {
    return copyToObject(object, root as HTMLElement, options as BindingOptions);
  }

  static registerAdapter = registerAdapter;

  readonly #wiring: Wiring;
  readonly #checks: Checks;
  readonly #teardown = new Teardown();
  readonly #structure: Watcher;
  readonly #pageChanged: () => boolean;
  readonly #lookups = new Map<string, Promise<LookupPage> | undefined>();
  readonly #holds: (node: Node) => boolean;
  #needsScan = true;
  #agrees: boolean;

  constructor(element: Element, object?: T, given: BindingOptions<T> = {}) {
    const [root, options, teardown] = [element as HTMLElement, given as BindingOptions, this.#teardown];
    const wiring = (this.#wiring = new Wiring(root, options, object, (link) => this.#adopt(link)));
    const checks = (this.#checks = new Checks(wiring));
    internals.set(this, [wiring, checks]);
    this.#agrees = !object;
    this.#holds = member(root, 'contains');
    this.#structure = new Watcher(() => this.#restructure());
    this.#pageChanged = () => false;
    this.#structure.run();
    this.#pageChanged = onControlsChanged(root, teardown, () => this.#rescan());

    teardown.listen(root, EDIT_EVENTS, this.#onEdit);
    teardown.listen(
      root,
      'click',
      (event) => handleRowButton(event, wiring.repeaters, wiring.isInferred),
      false,
    );
    onJQueryChange(root, teardown, this.#onEdit);
    for (const form of formsOf(root)) this.#guard(form);
    for (const binding of options.bindings ?? []) {
      const { property, control } = binding;
      if (/HTML|srcdoc/.test(property!))
        throw new Error(`bindings: ${property} would turn data into markup. Use textContent.`);
      if (!property) continue;
      teardown.add(
        watch(() => {
          const value = deeply(() => customValue(binding, this.model));
          for (const target of elementsFor(root, control, wiring.controls))
            Object.assign(target, { [property]: value });
        }),
      );
    }
  }

  /** The very object that is bound. Assign another to show that one. */
  get model(): T {
    return read(this.#wiring.top, 'value') as T;
  }

  set model(object: T) {
    if (!object) throw new Error(`A binding's model must be an object, not ${object}.`);
    this.#wiring.top.value = object;
    this.#checks.reset();
    settle();
  }

  /** The issues that are showing. It is always the same list, so it can be bound in its turn. */
  get issues(): Issue[] {
    return this.#checks.issues;
  }

  /** Takes into the model whatever the controls hold that it does not, even if no event told of it. */
  flush(): void {
    if (this.#pageChanged()) this.#rescan();
    settle();
    for (const link of this.#wiring.links.values()) {
      if (link.pull()) this.#checks.recheck(link);
      if (link.timing.updateModel === 'flush') link.commit();
    }
    settle();
  }

  /** Reads the model again, with keys that it has gained, and writes every control. */
  refresh(): void {
    this.#lookups.clear();
    this.#needsScan = true;
    this.#structure.run();
    for (const link of this.#wiring.links.values()) link.push();
    this.#checks.reset(() => true);
  }

  /** Flushes, checks every rule and shows the messages. */
  async validate(): Promise<Issue[]> {
    this.flush();
    return this.#checks.validate();
  }

  /** Shows issues that were found elsewhere, such as on a server, and focuses the first. */
  showIssues(issues: Issue[]): void {
    this.#checks.showIssues(issues);
    this.#checks.focusFirst();
  }

  /** What was bound and by which rule, and what was not. */
  report(): BindingReport {
    if (this.#pageChanged()) this.#rescan();
    return this.#wiring.report();
  }

  /** Stops listening, and takes back every attribute and message that was added. */
  dispose(): void {
    this.#structure.stop();
    this.#checks.reset();
    for (const link of this.#wiring.links.values()) link.dispose();
    this.#wiring.links.clear();
    this.#teardown.run();
  }

  #rescan(): void {
    settle();
    this.#agrees = this.#wiring.inferMore();
    this.#needsScan = true;
    this.#structure.run();
  }

  #restructure(): void {
    const wiring = this.#wiring;
    void this.model;
    if (this.#pageChanged() || this.#needsScan || !wiring.follow()) {
      this.#needsScan = false;
      wiring.scan();
      this.#agrees = false;
      // The rows that were just added are no news.
      this.#pageChanged();
    }
    untracked(() => this.#checks.reset((link) => !link || wiring.links.get(link.control.element) === link));
  }

  #adopt(link: Link): void {
    const { options } = this.#wiring;
    const { field, control } = link;
    if (field.rules.length || field.readOnly || field.computed || control.type === 'number')
      addConstraints(link, options.groups);
    link.point(this.#agrees);
    if (choiceOptionsOf(field)) {
      fillChoices(link, this.#lookup, (error) => {
        this.#checks.showIssues([
          issueAt(placeOfLink(link, options), 'lookup', [messageOf(error)], '{label}: {0}'),
        ]);
      });
    }
    const stop = control.adapter?.listen?.(control.element, () => this.#edit(link, 'change'));
    if (stop) (link.teardown ??= new Teardown()).add(stop);
    for (const element of control.elements) {
      if (!this.#holds(element))
        (link.teardown ??= new Teardown()).listen(element, EDIT_EVENTS, this.#onEdit);
    }
  }

  /** The rows of a list all ask the same, so an answer is kept until `refresh()`. */
  readonly #lookup: Lookup = (path, query) => {
    const key = [path, ...Object.values(query)].join('\0');
    if (!this.#lookups.has(key)) {
      this.#lookups.set(key, this.#wiring.options.lookup?.(path, query));
      this.#lookups.get(key)?.catch(() => this.#lookups.delete(key));
    }
    return this.#lookups.get(key);
  };

  readonly #onEdit = (event: Event): void => {
    const link = this.#wiring.linkAt(event.target as Input);
    if (link) this.#edit(link, event.type);
  };

  #edit(link: Link, type: string): void {
    const { updateModel = 'input' } = link.timing;
    if (updateModel === 'flush' || (type === 'input' && updateModel === 'change')) return;
    if (link.pull()) this.#checks.recheck(link);
    if (type === 'input') return;
    link.commit();
    if (type === 'focusout') afterClick(this.#wiring.root, this.#checks.visit(link));
  }

  #guard(form: HTMLFormElement): void {
    const [teardown, checks] = [this.#teardown, this.#checks];
    const takesOver = this.#holds(form) && !form.hasAttribute('novalidate');
    this.#wiring.skipsHidden = form.hasAttribute('novalidate');
    if (takesOver) teardown.attribute(form, 'novalidate', '');
    guardSubmit(form, teardown, (isSkipped) => {
      this.flush();
      return (
        isSkipped ||
        whenAll([checks.validate()], ([issues]) => {
          checks.focusFirst();
          // The browser no longer validates this form, so the controls that are not bound are asked here.
          return (
            !issues!.length &&
            (!takesOver ||
              (this.report().unboundControls as Input[]).every(
                (element) => element.reportValidity?.() ?? true,
              ))
          );
        })
      );
    });
    teardown.listen(form, 'reset', (event) => {
      const follow = () => {
        if (event.defaultPrevented || !this.#wiring.links.size) return;
        this.flush();
        for (const link of this.#wiring.links.values())
          if (link.control.element.matches(':disabled,output')) link.push();
        checks.reset();
      };
      // Controls are reset after the event: before the next microtask for a script, but only later for a click.
      queueMicrotask(follow);
      setTimeout(follow);
    });
  }
}
