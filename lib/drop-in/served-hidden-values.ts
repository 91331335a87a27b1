import type { FormPlan } from '../app/form-plan.js';
import type { FormBinder } from '../ui/form-binder.js';

/**
 * Stores a served form's hidden inputs. They are read but never written, because the page's scripts set them, as to
 * a campaign or a rating. A new record takes them all. An earlier one takes only those that change while a person
 * works on it.
 */
export function storeHiddenValues(
  form: HTMLFormElement,
  controls: () => HTMLInputElement[],
  binder: FormBinder<Record<string, unknown>>,
  columns: FormPlan['hidden'],
): void {
  const valueOf = ({ name, isList }: FormPlan['hidden'][number]) => {
    const inputs = controls().filter((input) => input.name === name && !input.disabled);
    const texts = inputs.map(({ value }) => value.replace(/\r\n?/g, '\n'));
    return isList ? texts : texts.at(-1) || null;
  };
  const readAll = () => columns.map((column) => JSON.stringify(valueOf(column)));

  /** The record that a person has begun to work on, and the values at that time or at its last save. */
  let touched: { record: object; values: string[] } | undefined;
  const noteTouch = ({ target }: Event) => {
    const isOnOurPanel = (target as Element).closest?.('.formbinding-served');
    if (!isOnOurPanel && touched?.record !== binder.record)
      touched = { record: binder.record, values: readAll() };
  };
  for (const type of ['pointerdown', 'keydown']) document.addEventListener(type, noteTouch, true);

  const listen = (type: string, listener: () => void) =>
    EventTarget.prototype.addEventListener.call(form, type, listener);
  listen('formbinding:saving', () => {
    if (binder.isNew) for (const column of columns) binder.record[column.property] = valueOf(column);
  });
  listen('formbinding:flush', () => {
    if (binder.isNew || touched?.record !== binder.record) return;
    const now = readAll();
    for (const [at, column] of columns.entries()) {
      if (now[at] !== touched.values[at]) binder.record[column.property] = valueOf(column);
    }
    touched.values = now;
  });
}
