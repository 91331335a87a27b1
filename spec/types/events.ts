/* eslint-disable @typescript-eslint/no-unused-vars -- only their types are looked at */
import type { FormBindingEvents } from 'formbinding';
import { same } from './checks.js';

const form = document.forms[0];
form.addEventListener('afterUpdate', ({ detail }) => same<typeof detail.path, string>());
document.addEventListener('formbinding:saved', ({ detail }) => same<typeof detail.binder.isNew, boolean>());
document
  .querySelector('#import')
  ?.addEventListener('formbinding:imported', ({ detail }) => same<typeof detail.rows, number[]>());
// @ts-expect-error: not in the detail
window.addEventListener('formbinding:dirty', ({ detail }) => detail.path);

form.addEventListener(
  'formbinding:loaded',
  ({ detail }: FormBindingEvents<{ name: string }>['formbinding:loaded']) =>
    same<typeof detail.record.name, string>(),
);
