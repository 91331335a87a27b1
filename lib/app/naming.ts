import { labelOf } from '../model/convention/labels.js';
import { isSecretName } from '../model/convention/secrets.js';
import { parsePath, readPath } from '../model/paths.js';
import { isNumeric, isText } from '../model/values/value-types.js';
import { scalarsOf } from '../store/query.js';
import { ask } from '../ui/dialog.js';
import { say } from '../validation/messages.js';
import { element } from './elements.js';
import { askServer } from './requests.js';
import { keyOf, type OpenTable, type Row, type Tables } from './tables.js';

// What a table's records are called. The server keeps the choice while it runs, and the browser keeps it for the next time.

const storageKeyOf = ({ catalog }: Tables) => `formbinding:names:${catalog.title}`;

/** "Order 10248". */
export function numberOf(table: OpenTable, record: Row): string {
  return [table.singular, table.model.keys.length ? keyOf(table, record).join(', ') : ''].join(' ').trim();
}

/** A record's name, or else its number. */
export function titleOf(table: OpenTable, record: Row): string {
  const isKey = (path: string) => table.model.keys.some(({ name }) => name === path);
  const parts = table.text.every(isKey) ? [] : table.text.map((path) => readPath(record, parsePath(path)));
  return parts.join(' ').trim() || numberOf(table, record);
}

function recalled(tables: Tables): Record<string, string[]> {
  try {
    return { ...(JSON.parse(localStorage.getItem(storageKeyOf(tables))!) as Record<string, string[]>) };
  } catch {
    return {};
  }
}

async function choose(tables: Tables, table: string, paths: string[]): Promise<void> {
  await askServer('text', table, paths);
  tables.forget(table);
}

/** Tells a server that has been started again what was chosen here. A choice that no longer fits is passed over. */
export async function restoreNames(tables: Tables): Promise<void> {
  const unknown = Object.entries(recalled(tables)).filter(([table]) => {
    const entry = tables.entryOf(table);
    return entry && !entry.chosenText;
  });
  await Promise.allSettled(unknown.map(([table, paths]) => choose(tables, table, paths)));
}

/** Asks which columns name a table's records. Resolves to whether that has changed. */
export async function askForNames(tables: Tables, table: OpenTable): Promise<boolean> {
  const candidates = scalarsOf(table.model).filter(
    ([path, field]) =>
      (isText(field) || isNumeric(field)) && !isSecretName(path) && !table.columns[path]?.mayBeBinary,
  );
  const labels = candidates.map(([path, field]) => {
    const box = element('input', { type: 'checkbox', value: path, checked: table.text.includes(path) });
    return element('label', {}, box, ' ', labelOf(field));
  });
  const list = element('div', { class: 'names' }, ...labels);
  const hint = element(
    'div',
    { class: 'hint' },
    say('namesHint', 'These columns stand for a record wherever another table refers to it.'),
  );
  const answers = { cancel: say('cancel', 'Cancel'), save: say('save', 'Save') };
  if (
    !(await ask(document.body, say('nameBy', 'Name {label} by', { label: table.label }), answers, hint, list))
  )
    return false;
  const paths = [...list.querySelectorAll<HTMLInputElement>(':checked')].map(({ value }) => value);
  await choose(tables, table.table, paths);
  localStorage.setItem(
    storageKeyOf(tables),
    JSON.stringify({ ...recalled(tables), [table.table]: paths.length ? paths : undefined }),
  );
  return true;
}
