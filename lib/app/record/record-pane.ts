import { Teardown } from '../../binding/dom.js';
import { observe } from '../../model/observe/observe.js';
import { untracked, watch } from '../../model/observe/watch.js';
import { restore, same } from '../../store/snapshot.js';
import { trackingOf } from '../../store/tracking.js';
import type { FormBinder } from '../../ui/form-binder.js';
import { StatusPanel } from '../../ui/index.js';
import { say } from '../../validation/messages.js';
import { button, element, signButton } from '../elements.js';
import { numberOf, titleOf } from '../naming.js';
import { printRecord } from '../print.js';
import { keyOf, type OpenTable, type Row, type Tables } from '../tables.js';
import { detailsOf, DetailTabs } from './details.js';
import { recordForm, valuesToCopy } from './record-form.js';

/** What a pane needs of the page around it. */
export interface PaneHost {
  go(href: string): void;
  report(error: unknown): void;
  /** The person wants the pane closed. */
  close(): void;
  /** The form has gone over to another record, stored one or deleted one. */
  changed(event: 'shown' | 'saved' | 'deleted', record: Row): void;
}

/** One record beside the datasheet: its form, and tabs for the rows that refer to it. */
export class RecordPane {
  readonly element: HTMLElement;
  readonly binder: FormBinder<Row>;
  readonly #form: HTMLElement;
  readonly #teardown = new Teardown();
  readonly #state = observe({ saves: 0 });
  #details: { key: string; tabs: DetailTabs } | undefined;
  #selectedTab: number | undefined;

  constructor(
    readonly tables: Tables,
    readonly table: OpenTable,
    readonly host: PaneHost,
  ) {
    const teardown = this.#teardown;
    const form = recordForm({ tables, table, report: host.report }, teardown);
    const binder = form.binder!;
    this.binder = binder;
    this.#form = element('div', { class: 'fields', tabindex: -1 }, form);
    const status = element('div', { class: 'status', hidden: table.isReadOnly });
    const panel = new StatusPanel(status, binder);
    teardown.add(() => panel.dispose());
    this.element = element(
      'aside',
      { class: 'record', 'aria-label': table.singular },
      this.#heading(),
      this.#tools(),
      status,
      this.#form,
    );
    const on = (type: string, listener: () => void) => teardown.listen(form, `formbinding:${type}`, listener);
    for (const type of ['loaded', 'new']) on(type, () => this.#follow('shown'));
    on('saved', () => this.#follow('saved'));
    on('deleted', () => host.changed('deleted', binder.record));
    // The editor takes Esc while it has something to undo.
    teardown.listen(this.element, 'keydown', ({ key, target }: KeyboardEvent) => {
      if (
        key === 'Escape' &&
        !binder.isDirty &&
        !(target as Element).closest('.formbinding-grid,[type=search]')
      )
        host.close();
    });
    teardown.add(() => this.#details?.tabs.dispose());
  }

  /** The parts of the open record's key: none for a new one, and undefined where the table has no key. */
  get key(): string[] | undefined {
    if (!this.table.model.keys.length) return undefined;
    return this.binder.isNew ? [] : keyOf(this.table, this.binder.record);
  }

  /** Saves what is unsaved, in the details too. Resolves to whether the record may be left. */
  async leave(): Promise<boolean> {
    return ((await this.#details?.tabs.save()) ?? true) && this.binder.leave();
  }

  /** Shows what is stored now, unless the person has edits of their own. Resolves to whether the record still exists. */
  async reload(): Promise<boolean> {
    const { binder, key } = this;
    if (!key?.length) return true;
    const { record } = binder;
    const stored = await this.table.store.get(key);
    const isStale = stored && !same(trackingOf(stored).baseline, trackingOf(record).baseline);
    if (binder.record !== record) return true;
    if (isStale && !binder.isDirty) await binder.open(stored, false);
    return !!stored;
  }

  focus(): void {
    const first = this.#form.querySelector<HTMLElement>(
      ':is(input, select, textarea):not([readonly], :disabled)',
    );
    // On a phone, the keyboard would cover a record that is only to be read.
    const isTouched = matchMedia('(pointer: coarse)').matches && !this.binder.isNew;
    (isTouched ? this.#form : (first ?? this.#form)).focus();
  }

  async print(): Promise<void> {
    if (!(await this.leave()) || this.binder.isNew) return;
    const pictures = [...this.#form.querySelectorAll<HTMLImageElement>('.blob img:not([hidden])')];
    await printRecord(this.tables, this.table, this.binder.record, pictures);
  }

  dispose(): void {
    this.#teardown.run();
    this.element.remove();
  }

  #heading(): HTMLElement {
    const { table, binder } = this;
    const title = element('h2');
    const number = element('p');
    const show = () => {
      void this.#state.saves;
      const { record, isNew } = binder;
      title.textContent = isNew
        ? say('newOf', 'New: {label}', { label: table.singular })
        : titleOf(table, record);
      const text = isNew ? '' : untracked(() => numberOf(table, record));
      number.textContent = text === title.textContent ? '' : text;
    };
    this.#teardown.add(watch(show));
    const close = signButton('×', say('closeRecord', 'Close record'), () => this.host.close());
    return element('div', { class: 'heading formbinding-part' }, element('div', {}, title, number), close);
  }

  #tools(): HTMLElement {
    const { binder, table, host } = this;
    const action = (name: 'save' | 'undo' | 'delete', text: string) => {
      const made = element('button', { type: 'button', class: `formbinding-${name}` }, text);
      binder.attachButton(made, name);
      return made;
    };
    const print = button(say('print', 'Print'), () => this.print().catch(host.report));
    const duplicate = button(say('duplicate', 'Duplicate'), () => this.#duplicate());
    this.#teardown.add(
      watch(() => {
        void this.#state.saves;
        for (const each of [print, duplicate]) each.disabled = binder.isNew;
      }),
    );
    const editing = table.isReadOnly
      ? []
      : [
          action('save', say('save', 'Save')),
          action('undo', say('undo', 'Undo')),
          duplicate,
          action('delete', say('delete', 'Delete')),
        ];
    return element(
      'div',
      { class: 'formbinding-toolbar', role: 'group', 'aria-label': say('record', 'Record') },
      ...editing,
      print,
    );
  }

  async #duplicate(): Promise<void> {
    const { binder, table } = this;
    if (!(await this.leave())) return;
    const values = valuesToCopy(table.model, binder.record);
    if (!(await binder.addNew())) return;
    restore(table.model, binder.record, values);
    this.focus();
  }

  #follow(event: 'shown' | 'saved'): void {
    this.#state.saves++;
    this.#showDetails();
    this.host.changed(event, this.binder.record);
  }

  /** The tabs stay while the record is saved or read again, and so does what is being typed in them. */
  #showDetails(): void {
    const { tables, table, host, key } = this;
    if (this.#details?.key === JSON.stringify(key)) return;
    if (this.#details) this.#selectedTab = this.#details.tabs.selected;
    this.#details?.tabs.dispose();
    this.#details = undefined;
    if (!key?.length || !table.children.length) return;
    const details = detailsOf(tables, table, this.binder.record);
    const tabs = new DetailTabs(this.element, tables, details, { selected: this.#selectedTab, go: host.go });
    this.#details = { key: JSON.stringify(key), tabs };
  }
}
