import { modelOf } from '../../model/declare/describe.js';
import { labelOf } from '../../model/convention/labels.js';
import { deeply, observe } from '../../model/observe/observe.js';
import { settle, untracked, Watcher } from '../../model/observe/watch.js';
import { checkField, whenAll, type Pending } from '../../validation/check-field.js';
import { issueFromError, type Issue, type Place } from '../../validation/issue.js';
import { checkRecord } from '../../validation/validate.js';
import { labelText } from '../controls/page-control.js';
import { member, type Teardown } from '../dom.js';
import type { Link } from '../controls/bound-control.js';
import { markupIssues } from './markup-rules.js';
import { messageElement, showMessage } from './message-view.js';
import type { Wiring } from '../matching/control-map.js';

/** One field's check, or that of everything without a control. It runs again when what it read changes. */
interface Check {
  watcher: Watcher;
  issues: Issue[];
  /** The latest run, while it is waiting for an asynchronous rule. */
  pending?: Promise<void>;
  /** Issues from outside, such as the server's, and the text that they were about. */
  given?: [Issue[], string | undefined];
  view?: Pick<Teardown, 'run'>;
}

/** Where a link's issues arise. The field's own label comes first, then the page's. */
export function placeOfLink({ slot, field, control }: Link, { messages }: Wiring['options']): Place {
  return {
    path: slot.path,
    messages,
    get label() {
      return field.label ?? (labelText(control.element, control.elements.length > 1) || labelOf(field));
    },
  };
}

/** Validates a binding's fields and shows the results. A field is checked from when it is first left. */
export class Checks {
  /** The issues that are showing. Always the same list, so it can be bound. */
  readonly issues: Issue[] = [];
  /** Whether issues that have no control are shown at the top of the form. A status panel takes that over. */
  showsSummary = true;
  readonly #checks = new Map<Link | undefined, Check>();
  readonly #wiring: Wiring;
  #isForced = false;
  #round = 0;

  constructor(wiring: Wiring) {
    this.#wiring = wiring;
  }

  #find(link?: Link): Pending<Issue[]> {
    const { options, top, skipsHidden } = this.#wiring;
    if (!link) {
      const shown = new Set(this.#wiring.editors().map(({ slot }) => slot.path));
      return checkRecord(
        observe(top.value!),
        untracked(() => modelOf(top.value!)),
        options,
        shown,
      );
    }
    const place = placeOfLink(link, options);
    const { owner, failure, field } = link;
    void link.value;
    if (failure) return [issueFromError(place, failure.error)];
    if (!owner) return [];
    const found = checkField(field.rules.length ? observe(owner) : owner, field, place, options.groups);
    return whenAll([found], ([issues]) =>
      issues!.length || (skipsHidden && link.control.element.checkVisibility?.() === false)
        ? issues!
        : markupIssues(link, place),
    );
  }

  #checkOf(link?: Link): Check {
    let check = this.#checks.get(link);
    if (check) return check;
    const watcher = new Watcher(() => {
      const element = link?.control.element;
      // No new complaint appears under the hands of someone who is still typing.
      if (!this.#isForced && !check!.issues.length && !check!.pending && element?.matches(':focus')) return;
      const found = deeply(() => this.#find(link));
      const pending = (check!.pending =
        found instanceof Promise
          ? found.then((issues) => {
              if (check!.pending !== pending) return;
              check!.pending = undefined;
              this.#show(link, issues);
            })
          : undefined);
      if (!pending) untracked(() => this.#show(link, found as Issue[]));
    });
    this.#checks.set(link, (check = { watcher, issues: [] }));
    return check;
  }

  #show(link: Link | undefined, found: Issue[]): void {
    const check = this.#checks.get(link);
    if (!check) return;
    const issues = found.length || !check.given || check.given[1] !== link?.text ? found : check.given[0];
    if (JSON.stringify(issues) === JSON.stringify(check.issues)) return;
    check.issues = issues;
    check.view?.run();
    check.view = undefined;
    const { root, options } = this.#wiring;
    if (issues[0] && link) check.view = showMessage(link.control, issues[0].message, options.classes);
    else if (issues[0] && this.showsSummary) {
      // With no control to stand at, an issue would stop the form and never be seen.
      const summary = Object.assign(messageElement(root, options.classes?.message), { role: 'alert' });
      summary.textContent = issues.map(({ message }) => message).join(' ');
      member<Element['prepend']>(root, 'prepend')(summary);
      check.view = { run: () => summary.remove() };
    }
    if (!this.#isForced) this.#publish();
  }

  #publish(): void {
    if (!this.#checks.size && !this.issues.length) return;
    const issues = [...this.#wiring.links.values(), undefined].flatMap(
      (link) => this.#checks.get(link)?.issues ?? [],
    );
    if (issues.length + this.issues.length) this.issues.splice(0, Infinity, ...issues);
  }

  /** Checks some fields now. `undefined` stands for all that have no control. */
  #run(links: (Link | undefined)[]): void {
    this.#isForced = true;
    for (const link of links) this.#checkOf(link).watcher.run();
    this.#isForced = false;
    this.#publish();
  }

  /** A person has left a field. Returns what checks it, unless all has been started afresh by then. */
  visit(link: Link): () => void {
    const round = this.#round;
    return () =>
      round === this.#round && this.#wiring.links.get(link.control.element) === link && this.#run([link]);
  }

  /** Checks a field again if it is showing an issue, so that the message goes as it is mended. */
  recheck(link: Link): void {
    if (this.issues.length) this.#checks.get(link)?.watcher.schedule();
  }

  /** Checks everything. Where a value changes while a rule is waiting, the newer value's result stands. */
  validate(): Pending<Issue[]> {
    for (const check of this.#checks.values()) check.given = undefined;
    this.#run([...this.#wiring.editors(), undefined]);
    const done = (): Pending<Issue[]> => {
      settle();
      const waiting = [...this.#checks.values()].flatMap(({ pending }) => pending ?? []);
      return waiting.length ? Promise.all(waiting).then(done) : [...this.issues];
    };
    return done();
  }

  /** Shows issues that were found elsewhere. Each stays until its field changes or all is checked again. */
  showIssues(issues: Issue[]): void {
    const editors = this.#wiring.editors();
    const linkOf = (issue: Issue) => editors.find(({ slot }) => slot.path === issue.path);
    const links = [...new Set(issues.map(linkOf))];
    for (const link of links)
      this.#checkOf(link).given = [issues.filter((issue) => linkOf(issue) === link), link?.text];
    this.#run(links);
  }

  focusFirst(): void {
    const invalid = this.#wiring.editors().filter((link) => this.#checks.get(link)?.issues.length);
    const [first] = invalid
      .map(({ control }) => control.element)
      .sort((a, b) => (a.compareDocumentPosition(b) & 2 ? 1 : -1));
    first?.closest('details')?.setAttribute('open', '');
    first?.focus();
  }

  /** Forgets the checks that `isKept` does not keep, by default all, and runs the others again. */
  reset(isKept?: (link: Link | undefined) => boolean): void {
    if (!isKept) this.#round++;
    for (const [link, check] of this.#checks) {
      if (isKept?.(link)) check.watcher.schedule();
      else {
        check.watcher.stop();
        check.view?.run();
        this.#checks.delete(link);
      }
    }
    this.#publish();
  }
}
