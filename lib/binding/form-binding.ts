import { choiceOptionsOf } from '../model/declare/choices.js';
import { read } from '../model/observe/observe.js';
import { settle, watch } from '../model/observe/watch.js';
import { whenAll, type Pending } from '../validation/check-field.js';
import { issueAt, messageOf, type Issue } from '../validation/issue.js';
import { attachmentKind } from './attachments/attachment-kind.js';
import { startAttachmentView } from './attachments/start-view.js';
import type { BoundControl } from './controls/bound-control.js';
import { cachedLookup, fillChoices, lookupState, type Lookup } from './controls/choice-list.js';
import type { Input } from './controls/control.js';
import { controlsOf } from './controls/find-controls.js';
import { copyToControls, copyToObject } from './copy-once.js';
import { contains, member, Teardown } from './dom.js';
import { EditListener } from './edit-listener.js';
import { offerInternals } from './internals.js';
import { ControlMap } from './matching/control-map.js';
import { bindElementProperty } from './matching/custom-bindings.js';
import { FormStructure } from './matching/form-structure.js';
import { elementsFor } from './matching/references.js';
import { placeOf } from './messages/find-issues.js';
import { FormValidation } from './messages/form-validation.js';
import { clearPageErrors, revealPageError } from './messages/jquery-validate.js';
import { addConstraints } from './messages/markup-rules.js';
import { revealAndFocus } from './messages/reveal.js';
import type { BindingOptions, BindingReport } from './options.js';
import { registerAdapter } from './register-adapter.js';
import { MarkedRows } from './rows/marked-rows.js';
import { handleRowButton } from './rows/row-buttons.js';
import { afterReset, formsOf, guardSubmit } from './submit-guard.js';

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

  readonly #controls: ControlMap;
  readonly #structure: FormStructure;
  readonly #edits: EditListener;
  readonly #validation: FormValidation;
  readonly #markedRows: MarkedRows;
  readonly #teardown = new Teardown();
  /** Kept until `refresh()`. */
  readonly #lookupAnswers = new Map<string, ReturnType<Lookup>>();

  constructor(element: Element, object?: T, options: BindingOptions<T> = {}) {
    const root = element as HTMLElement;
    const teardown = this.#teardown;
    const controls = new ControlMap(root, options as BindingOptions, object, (bound) => this.#start(bound));
    const markedRows = new MarkedRows(controls, teardown);
    const validation = new FormValidation(controls, markedRows);
    this.#markedRows = markedRows;
    this.#controls = controls;
    this.#validation = validation;
    this.#edits = new EditListener(controls, validation, teardown);
    this.#structure = new FormStructure(controls, () => validation.recheckAll());
    offerInternals(this, {
      controls,
      validation,
      markedRows,
      edits: this.#edits,
      forgetEdits: () => this.#forgetEdits(),
    });

    // This runs ahead of the controls that then ask again.
    teardown.add(
      watch(() => {
        void lookupState.edition;
        this.#lookupAnswers.clear();
      }),
    );
    this.#structure.scan({ isModelFromPage: !object });
    this.#edits.start();
    teardown.listenAfter(root, 'click', (event: MouseEvent) => handleRowButton(event, controls));
    for (const form of formsOf(root)) this.#guard(form);
    for (const binding of controls.options.bindings ?? []) {
      const findElements = () => elementsFor(root, binding.control, controlsOf(root));
      if (binding.property) teardown.add(bindElementProperty(binding, controls.record, findElements));
    }
  }

  /** The very object that is bound. Assign another to show that one. */
  get model(): T {
    return read(this.#controls.record, 'value') as T;
  }

  set model(object: T) {
    if (!object) throw new Error(`A binding's model must be an object, not ${object}.`);
    this.#controls.record.value = object;
    this.#forgetEdits();
    settle();
  }

  /** The issues that are showing. It is always the same list, so it can be bound in its turn. */
  get issues(): Issue[] {
    return this.#validation.issues;
  }

  /** Takes into the model whatever the controls hold that it does not, even if no event told of it. */
  flush(): void {
    this.#structure.catchUp();
    settle();
    this.#edits.flush();
    this.#controls.lostOptions.clearAll();
    this.#markedRows.update();
    settle();
  }

  /** Reads the model again, with keys that it has gained, and writes every control. */
  refresh(): void {
    this.#lookupAnswers.clear();
    this.#structure.scan();
    for (const bound of this.#controls.all()) bound.show();
  }

  /** Flushes, checks every rule and shows the messages. */
  async validate(): Promise<Issue[]> {
    const { awaited } = this.#controls.lostOptions;
    this.flush();
    while (awaited.size) {
      await Promise.allSettled(awaited);
      this.flush();
    }
    return this.#validation.validate();
  }

  /** Shows issues that were found elsewhere, such as on a server, and focuses the first. */
  showIssues(issues: Issue[]): void {
    this.#validation.showIssues(issues);
    this.#validation.focusFirst();
  }

  /** What was bound and by which rule, and what was not. */
  report(): BindingReport {
    this.#structure.completeMatching();
    return this.#controls.report();
  }

  /** Stops listening, and takes back every attribute and message that was added. */
  dispose(): void {
    this.#structure.dispose();
    this.#validation.clear();
    this.#controls.dispose();
    this.#teardown.run();
  }

  /** Sets a newly bound control going. */
  #start(bound: BoundControl): void {
    addConstraints(bound, this.#controls.options.groups);
    if (this.#structure.isModelFromPage) bound.followAsShown();
    else bound.followOwner();
    if (choiceOptionsOf(bound.field)) this.#fillChoices(bound);
    if (attachmentKind.serves(bound)) startAttachmentView(bound, this.#controls.options);
    this.#edits.add(bound);
  }

  #fillChoices(bound: BoundControl): void {
    const { options, lostOptions } = this.#controls;
    const lookup = cachedLookup((path, query) => options.lookup?.(path, query), this.#lookupAnswers);
    const failed = (error: unknown) => {
      const issue = issueAt(placeOf(bound, options), 'lookup', [messageOf(error)], '{label}: {0}');
      this.#validation.showIssues([issue]);
    };
    fillChoices(bound, lookup, failed, lostOptions);
  }

  #forgetEdits(): void {
    this.#validation.clear();
    this.#controls.lostOptions.reset();
    this.#markedRows.unmarkAll();
    formsOf(this.#controls.root).forEach(clearPageErrors);
  }

  #guard(form: HTMLFormElement): void {
    const teardown = this.#teardown;
    const hasNoValidate = member(form, 'hasAttribute')('novalidate');
    const replacesBrowser = contains(this.#controls.root, form) && !hasNoValidate;
    this.#validation.skipsHidden = hasNoValidate;
    if (replacesBrowser) teardown.attribute(form, 'novalidate', '');
    guardSubmit(form, teardown, (submitter) => {
      this.flush();
      return submitter?.formNoValidate || this.#isValid({ replacesBrowser });
    });
    // Only a submit that the guard lets through gets here, and then to the page's own validator.
    teardown.listen(form, 'submit', () => setTimeout(revealPageError, 0, form));
    afterReset(form, teardown, () => this.#followReset());
  }

  #isValid({ replacesBrowser }: { replacesBrowser: boolean }): Pending<boolean> {
    return whenAll([this.#validation.validate()], ([issues]) => {
      this.#validation.focusFirst();
      if (issues!.length) return false;
      // The browser no longer validates this form, so the controls that are not bound are asked here.
      const unbound = replacesBrowser ? (this.report().unboundControls as Input[]) : [];
      const invalid = unbound.find((element) => element.checkValidity?.() === false);
      if (invalid)
        revealAndFocus(invalid, () => invalid.checkVisibility?.() === false || invalid.reportValidity());
      return !invalid;
    });
  }

  /** A reset is an edit of every control, apart from those that are never read. */
  #followReset(): void {
    if (!this.#controls.all().length) return;
    this.flush();
    for (const bound of this.#controls.all())
      if (bound.control.element.matches(':disabled,output')) bound.show();
    this.#validation.clear();
  }
}
