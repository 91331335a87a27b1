import { parseValue } from '../../../model/values/value-types.js';
import type { ControlContext, ControlKind } from '../../controls/control-kind.js';
import { choiceItemsOf, isChoice, type Input } from '../../controls/control.js';
import { choiceKind } from '../../controls/native/choice.js';
import { textKind } from '../../controls/native/text.js';
import { instanceOf, outlineOf, type Widget } from '../widget-kind.js';

/** A widget that dresses up a select, or an input of tags, and keeps that up to date with a person's choices. */
interface List<T> extends Widget<T> {
  /** Whether it fetches or makes its options as they are needed, so that a stored value has none yet. */
  isOpenEnded?(list: T): boolean;
  /** What stands between the tags in an input. */
  delimiter?(list: T): string;
  /** Makes it show what its element holds now. `wanted` has the tags, or the values of the options to choose. */
  show(list: T, element: Input, wanted: string[]): void;
}

/** The values that a select could not show when it was last written. */
const unshown = new WeakMap<Element, unknown[]>();
/** The options that were added for stored values. */
const addedOptions = new WeakSet<Element>();

const nativeKindOf = ({ control }: ControlContext) => (isChoice(control) ? choiceKind : textKind);
const chosenIn = ({ control }: ControlContext) =>
  choiceItemsOf(control).flatMap((option) => (option.selected ? [option.value] : []));

/** Of some values, those that no option of the select stands for. It leaves another option chosen. */
function withoutOption(context: ControlContext, values: unknown[]): unknown[] {
  return values.filter((value) => {
    choiceKind.write(context, value, '');
    return !chosenIn(context).length;
  });
}

function addOptions(context: ControlContext, values: unknown[]): void {
  const { control } = context;
  const texts = values.map(String);
  for (const option of choiceItemsOf(control))
    if (addedOptions.has(option) && !texts.includes(option.value)) option.remove();
  for (const value of withoutOption(context, values)) {
    const option = control.element.ownerDocument.createElement('option');
    option.value = `${value}`;
    option.text = `${value}`;
    addedOptions.add(option);
    control.element.append(option);
  }
}

/** The kind of control for a list. */
export function listKind<T>(widget: List<T>): ControlKind {
  const tagsIn = (element: Input, text: string) =>
    text.split(widget.delimiter?.(instanceOf(widget, element)) ?? ',').filter(Boolean);

  function readTags(context: ControlContext, previous: unknown): unknown {
    const { control, field } = context;
    if (!field.list) return textKind.read(context, previous);
    return tagsIn(control.element, control.element.value).map((tag) => parseValue(field, tag));
  }

  return {
    ...outlineOf(widget),
    held: (context) => nativeKindOf(context).held(context),
    read(context, previous) {
      if (!isChoice(context.control)) return readTags(context, previous);
      // A widget may remove the option that a person takes out, so only what never showed is kept.
      const kept = unshown.get(context.control.element) ?? [];
      const held: unknown[] = [previous ?? []].flat();
      return choiceKind.read(
        context,
        kept.filter((value) => held.includes(value)),
      );
    },
    write(context, value, text) {
      const { control } = context;
      const list = instanceOf(widget, control.element);
      if (!isChoice(control)) {
        const tags = context.field.list ? [value ?? []].flat().map(String) : tagsIn(control.element, text);
        textKind.write(context, value, text);
        widget.show(list, control.element, tags);
        return;
      }
      const values = [value ?? []].flat().filter((item) => item !== '');
      if (widget.isOpenEnded?.(list)) addOptions(context, values);
      const missing = withoutOption(context, values);
      choiceKind.write(context, value, text);
      // A widget may have options that the select has not.
      widget.show(list, control.element, [...chosenIn(context), ...missing.map(String)]);
      const chosen = chosenIn(context);
      unshown.set(
        control.element,
        missing.filter((item) => !chosen.includes(`${item}`)),
      );
    },
  };
}
