import { FormBinder, HttpStore, translate } from 'formbinding';
import sentences from 'formbinding/locales/LANGUAGE_NAME';
import { StatusPanel, Toolbar } from 'formbinding/ui';
import { CLASS_NAME } from './models.js';

translate(sentences);

const form = document.querySelector<HTMLFormElement>('form[data-record]')!;
const binder = new FormBinder(form, CLASS_NAME, new HttpStore(CLASS_NAME, '/api/TABLE_NAME'));

// Old pages send with `form.submit()`, which fires no event and would go to the form's old action.
if (typeof form.submit === 'function') form.submit = () => void binder.save();

// Each sending is a record of its own. Find opens an earlier one.
const receipt = document.createElement('strong');
receipt.role = 'status';
let wasNew = false;
form.addEventListener('formbinding:saving', () => {
  wasNew = binder.isNew;
});
form.addEventListener('formbinding:saved', () => {
  if (!wasNew) return;
  receipt.textContent = sentences.savedAs.replace('{0}', `${binder.record.id}`);
  void binder.addNew();
});
form.addEventListener('formbinding:dirty', () => receipt.replaceChildren());

const status = document.createElement('div');
const panel = document.createElement('aside');
panel.id = 'formbinding-panel';
panel.append(receipt, status);
// A form that is misnested in a table has no room beside it.
(form.matches('table > form, tbody > form, tr > form') ? form.closest('table')! : form).after(panel);
new StatusPanel(status, binder);
new Toolbar(panel, binder);
