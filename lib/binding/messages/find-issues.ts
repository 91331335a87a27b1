import { labelOf } from '../../model/convention/labels.js';
import { deeply, observe, read } from '../../model/observe/observe.js';
import { checkField, whenAll, type Pending } from '../../validation/check-field.js';
import { issueFromError, type Issue, type Place } from '../../validation/issue.js';
import type { BoundControl } from '../controls/bound-control.js';
import { labelText } from '../controls/control.js';
import { localeOf } from '../dom.js';
import type { BindingOptions } from '../options.js';
import { rulesApplyIn } from './conditions.js';
import { markupIssues } from './markup-rules.js';

/** Where a control's issues arise. The field's own label comes first, then the page's. */
export function placeOf({ path, field, control }: BoundControl, { messages }: BindingOptions): Place {
  return {
    path,
    messages,
    get locale() {
      return localeOf(control.element);
    },
    get label() {
      return (
        field.label ?? ((control.isGroup ? control.label : labelText(control.element)) || labelOf(field))
      );
    },
  };
}

/** What is wrong with a control: text that was refused, or else its field's rules, or else its markup's. */
export function issuesOfControl(
  bound: BoundControl,
  options: BindingOptions,
  { skipsHidden }: { skipsHidden: boolean },
): Pending<Issue[]> {
  const { field, control } = bound;
  const place = placeOf(bound, options);
  // Read first, so that the running watcher follows these whatever comes of the check.
  const owner = read(bound, 'owner') as object | undefined;
  read(bound.property, 'path');
  deeply(() => bound.value);
  if (bound.isRefused) return [issueFromError(place, bound.state.error)];
  if (!owner) return [];
  const found = rulesApplyIn(bound.property.container, options.groups)
    ? deeply(() => checkField(field.rules.length ? observe(owner) : owner, field, place, options.groups))
    : [];
  return whenAll([found], ([issues = []]) => {
    if (issues.length || (skipsHidden && control.element.checkVisibility?.() === false)) return issues;
    return markupIssues(bound, place);
  });
}
