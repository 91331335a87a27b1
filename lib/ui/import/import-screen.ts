import { say } from '../../validation/messages.js';
import { h, toElement } from '../markup.js';
import { importSettings } from './import-settings.js';

/** Builds the import screen's elements, and returns them by their part. */
export function importScreen(page: Document) {
  const settings = importSettings(page);
  const parts = {
    file: toElement<HTMLInputElement>(
      page,
      h('input', { type: 'file', accept: '.csv,.tsv,.txt,text/csv,.xlsx' }),
    ),
    caption: toElement(page, h('p')),
    forecast: toElement(page, h('div', { class: 'formbinding-forecast', 'aria-live': 'polite' })),
    preview: toElement(page, h('div')),
    start: toElement<HTMLButtonElement>(
      page,
      h(
        'button',
        { type: 'button', class: 'formbinding-save', 'aria-disabled': 'true' },
        say('import', 'Import'),
      ),
    ),
    cancel: toElement<HTMLButtonElement>(
      page,
      h('button', { type: 'button', hidden: true }, say('cancel', 'Cancel')),
    ),
    progress: toElement<HTMLProgressElement>(
      page,
      h('progress', { hidden: true, 'aria-label': say('progress', 'Progress') }),
    ),
    summary: toElement(page, h('p', { role: 'status' })),
    problems: toElement(
      page,
      h('ul', {
        class: 'formbinding-problems',
        tabindex: 0,
        hidden: true,
        'aria-label': say('problems', 'Problems'),
      }),
    ),
  };
  const file = h(
    'label',
    { class: 'formbinding-field' },
    h('span', {}, say('csvFile', 'CSV file or workbook')),
    parts.file,
  );
  const actions = h('div', { class: 'formbinding-buttons' }, parts.start, parts.cancel, parts.progress);
  return {
    ...parts,
    settings,
    root: toElement(
      page,
      h(
        'div',
        { class: 'formbinding-import' },
        h('div', { class: 'formbinding-settings' }, file, ...settings.fields),
        parts.preview,
        parts.caption,
        parts.forecast,
        actions,
        parts.summary,
        parts.problems,
      ),
    ),
  };
}
