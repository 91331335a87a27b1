import { propertyOf } from '../page-globals.js';
import { listKind } from './list-kind.js';

interface TomSelect {
  wrapper: HTMLElement;
  settings: { load?: unknown; create?: unknown; delimiter: string; valueField: string; labelField: string };
  options: Record<string, { $option?: Element }>;
  sync(): void;
  addOption(option: object, isCreated: boolean): void;
  removeOption(value: string, isSilent: boolean): void;
  setValue(values: string[], isSilent: boolean): void;
  focus(): void;
}

function showTags(list: TomSelect, tags: string[]): void {
  const { valueField, labelField } = list.settings;
  for (const tag of tags) list.addOption({ [valueField]: tag, [labelField]: tag }, true);
  list.setValue(tags, true);
}

export const tomSelect = listKind<TomSelect>({
  drawn: '.ts-wrapper',
  find: (element) => propertyOf<TomSelect>(element, 'tomselect'),
  isOpenEnded: ({ settings }) => !!(settings.load || settings.create),
  delimiter: ({ settings }) => settings.delimiter,
  show(list, element, wanted) {
    if (element.localName === 'input') return showTags(list, wanted);
    // `sync` takes in the options that the select has gained, but keeps those that it has lost.
    const lost = Object.entries(list.options).filter(([, { $option }]) => $option && !$option.parentNode);
    if (lost.length) list.setValue([], true);
    for (const [value] of lost) list.removeOption(value, true);
    list.sync();
    list.setValue(wanted, true);
  },
  container: (list) => list.wrapper,
  focus: (list) => list.focus(),
});
