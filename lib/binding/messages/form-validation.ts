import { append } from '../../model/list-map.js';
import { trackMembers } from '../../model/observe/observe.js';
import { settle, untracked, Watcher } from '../../model/observe/watch.js';
import type { Pending } from '../../validation/check-field.js';
import type { Issue } from '../../validation/issue.js';
import { rewordIssue } from '../../validation/wording.js';
import type { BoundControl } from '../controls/bound-control.js';
import { comesBefore, type Teardown } from '../dom.js';
import type { ControlMap } from '../matching/control-map.js';
import type { MarkedRows } from '../rows/marked-rows.js';
import { issuesOfControl, placeOf } from './find-issues.js';
import { showMessage, showSummary } from './message-view.js';
import { revealAndFocus } from './reveal.js';
import { UnboundRules } from './unbound-rules.js';

/** Stands for all the properties that have no control. They are checked, and shown, together. */
const REST = undefined;
type Subject = BoundControl | typeof REST;

/** The check of one subject. It runs again when what it read changes. */
interface Check {
  watcher: Watcher;
  /** What its own rules last found, and what is showing. */
  found: Issue[];
  issues: Issue[];
  /** The latest run, while it is waiting for an asynchronous rule. */
  pending?: Promise<void>;
  /** Issues from outside, such as the server's, and the control's text that they were about. */
  given?: { issues: Issue[]; text: string | undefined };
  message?: Teardown;
}

const hasFocus = ({ control }: BoundControl) => control.elements.some((element) => element.matches(':focus'));

/** Issues by the control that has their property. */
function bySubject(issues: Issue[], controls: ControlMap): Map<Subject, Issue[]> {
  const grouped = new Map<Subject, Issue[]>();
  const editors = issues.length ? controls.editors() : [];
  const byPath = new Map(editors.toReversed().map((bound) => [bound.path, bound]));
  for (const issue of issues) append(grouped, byPath.get(issue.path), issue);
  return grouped;
}

/** Validates a binding's fields and shows the results. A field is checked from when it is first left. */
export class FormValidation {
  /** The issues that are showing. Always the same list, so it can be bound. */
  readonly issues: Issue[] = [];
  /** Whether issues that have no control are shown at the top of the form. A status panel takes that over. */
  showsSummary = true;
  /** A form with `novalidate` of its own may keep constraints on controls that it hides. */
  skipsHidden = false;
  readonly #checks = new Map<Subject, Check>();
  readonly #controls: ControlMap;
  readonly #markedRows: MarkedRows;
  readonly #unbound: UnboundRules;
  /** True while checks run because they were asked for, not because a value changed. */
  #isAsked = false;
  /** The rest are checked early where a schema has a say about controls, but are shown only once they are asked for. */
  #showsRest = false;
  /** What the schemas of records, nested objects and lists have found wrong with each control. */
  #fromSchemas = new Map<Subject, Issue[]>();
  /** How many calls of `validate` are waiting. Every issue must count for those, wherever the focus is. */
  #validations = 0;
  /** Counts the calls of `clear`. */
  #round = 0;

  constructor(controls: ControlMap, markedRows: MarkedRows) {
    this.#controls = controls;
    this.#markedRows = markedRows;
    this.#unbound = new UnboundRules(controls, () => this.#checks.get(REST)?.watcher.schedule());
  }

  /** Checks some controls now, and from now on. */
  check(subjects: Subject[]): void {
    if (subjects.includes(REST)) {
      this.#unbound.reset();
      this.#showsRest = true;
    }
    this.#isAsked = true;
    if (!this.#showsRest && !this.#checks.has(REST) && this.#unbound.hasSchemas)
      this.#checkOf(REST).watcher.run();
    for (const subject of subjects) this.#checkOf(subject).watcher.run();
    this.#isAsked = false;
    this.#publish();
  }

  /** Returns what checks a control later, unless it has gone or all has been cleared by then. */
  deferCheck(bound: BoundControl): () => void {
    const round = this.#round;
    const check = () => {
      if (round === this.#round && this.#controls.has(bound)) this.check([bound]);
    };
    if (!bound.control.groupName) return check;
    // A split field has not been left while the focus is on its way to another part.
    return () => setTimeout(() => hasFocus(bound) || check());
  }

  /** Checks a control again while issues are showing, so that its message goes as it is mended. */
  recheck(bound: BoundControl): void {
    if (this.issues.length) this.#checks.get(bound)?.watcher.schedule();
  }

  /** Checks everything. Where a value changes while a rule is waiting, the newer value's result stands. */
  validate(): Pending<Issue[]> {
    for (const check of this.#checks.values()) check.given = undefined;
    this.check([...this.#controls.editors(), REST]);
    const whenDone = (): Pending<Issue[]> => {
      settle();
      const waiting = [...this.#checks.values()].flatMap(({ pending }) => pending ?? []);
      return waiting.length ? Promise.all(waiting).then(whenDone) : [...this.issues];
    };
    const result = whenDone();
    if (!(result instanceof Promise)) return result;
    this.#validations++;
    return result.finally(() => this.#validations--);
  }

  /** Shows issues that were found elsewhere. Each stays until its field changes or all is checked again. */
  showIssues(issues: Issue[]): void {
    // One that was found here goes when its rule passes, which another field may bring about.
    const given = bySubject(
      issues.filter((issue) => !this.issues.includes(issue)),
      this.#controls,
    );
    for (const [subject, own] of given) {
      const place = subject && placeOf(subject, this.#controls.options);
      const reworded = own.map((issue) => rewordIssue(issue, place));
      this.#checkOf(subject).given = { issues: reworded, text: subject?.state.text };
    }
    this.check([...given.keys()]);
  }

  focusFirst(): void {
    const [first] = this.#withIssues(this.#controls.editors());
    if (first) revealAndFocus(first.visibleElement ?? first.control.element, () => first.focus());
  }

  /** Takes away every message. No field is checked until it is left again. */
  clear(): void {
    this.#round++;
    this.#showsRest = false;
    this.#fromSchemas.clear();
    this.#unbound.reset();
    for (const subject of this.#checks.keys()) this.#drop(subject);
    this.#publish();
  }

  /** Takes away one control's message, and stops checking it. */
  clearControl(bound: BoundControl): void {
    const hadIssues = this.#checks.get(bound)?.issues.length;
    this.#drop(bound);
    if (hadIssues) this.#publish();
  }

  recheckAll(): void {
    this.#unbound.reset();
    for (const { watcher } of this.#checks.values()) watcher.schedule();
    this.#publish();
  }

  #drop(subject: Subject): void {
    const check = this.#checks.get(subject);
    check?.watcher.stop();
    check?.message?.run();
    this.#checks.delete(subject);
  }

  #checkOf(subject: Subject): Check {
    const known = this.#checks.get(subject);
    if (known) return known;
    const check: Check = { watcher: new Watcher(() => this.#run(subject, check)), found: [], issues: [] };
    this.#checks.set(subject, check);
    return check;
  }

  /** No new complaint appears under the hands of someone who is still typing. */
  #isQuiet(subject: Subject, { issues, pending }: Check): boolean {
    return !this.#isAsked && !issues.length && !pending && !!subject && hasFocus(subject);
  }

  #run(subject: Subject, check: Check): void {
    if (this.#isQuiet(subject, check)) return;
    check.pending = undefined;
    const found = subject ? this.#issuesOf(subject) : this.#unbound.issues();
    if (!(found instanceof Promise)) return untracked(() => this.#take(subject, check, found));
    const pending = found.then((issues) => {
      if (check.pending !== pending) return;
      check.pending = undefined;
      this.#take(subject, check, issues);
    });
    check.pending = pending;
  }

  /** A row that is to be deleted need not be right. */
  #issuesOf(bound: BoundControl): Pending<Issue[]> {
    trackMembers(this.#markedRows.marks);
    return this.#markedRows.covers(bound) ? [] : issuesOfControl(bound, this.#controls.options, this);
  }

  /** Takes in what a check has found. Of the issues of the rest, those that have a control go to it. */
  #take(subject: Subject, check: Check, found: Issue[]): void {
    if (this.#checks.get(subject) !== check) return;
    if (subject) {
      check.found = found;
      return this.#show(subject, check);
    }
    const earlier = this.#fromSchemas;
    const isAwaited = this.#validations > 0;
    this.#fromSchemas = bySubject(found, this.#controls);
    check.found = (this.#showsRest && this.#fromSchemas.get(REST)) || [];
    this.#show(REST, check);
    for (const bound of [...earlier.keys(), ...this.#fromSchemas.keys()]) {
      const its = bound && this.#checks.get(bound);
      if (its && (isAwaited || !this.#isQuiet(bound, its))) this.#show(bound, its);
    }
  }

  #show(subject: Subject, check: Check): void {
    const { given } = check;
    const takesSchemas = subject && !check.found.length && !this.#markedRows.covers(subject);
    const found = (takesSchemas && this.#fromSchemas.get(subject)) || check.found;
    // What is said of the whole record, such as that there is none, is not put aside for a rule of some property.
    const isGivenFirst = !found.length || given?.issues.some(({ path }) => !path);
    const issues = isGivenFirst && given && given.text === subject?.state.text ? given.issues : found;
    if (JSON.stringify(issues) === JSON.stringify(check.issues)) return;
    check.issues = issues;
    check.message?.run();
    check.message = issues.length ? this.#showMessage(subject, issues) : undefined;
    if (!this.#isAsked) this.#publish();
  }

  #showMessage(subject: Subject, issues: Issue[]): Teardown | undefined {
    const { root, options } = this.#controls;
    if (subject) return showMessage(subject, issues[0]!.message, options.classes);
    if (!this.showsSummary) return undefined;
    // With no control to stand at, an issue would stop the form and never be seen.
    return showSummary(root, issues.map(({ message }) => message).join(' '), options.classes);
  }

  /** Those of the controls that have an issue, in the page's order. */
  #withIssues(controls: BoundControl[]): BoundControl[] {
    return controls
      .filter((bound) => this.#checks.get(bound)?.issues.length)
      .sort((a, b) => (comesBefore(a.control.element, b.control.element) ? -1 : 1));
  }

  /** Brings `issues` up to date, in the order of the controls. */
  #publish(): void {
    const hasIssues = [...this.#checks.values()].some(({ issues }) => issues.length);
    if (!hasIssues && !this.issues.length) return;
    const issues = [...this.#withIssues(this.#controls.all()), REST].flatMap(
      (subject) => this.#checks.get(subject)?.issues ?? [],
    );
    this.issues.splice(0, Infinity, ...issues);
  }
}
