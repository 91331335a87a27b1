import type { FormPlan } from '../../../app/form-plan.js';
import { CliError } from '../../cli-error.js';
import { elementsOf, formOf, readPage, type HtmlPage } from '../../page/html-page.js';
import { modelOfForm, type FormModel } from './form-model.js';

/** A page, the form of it that is stored, and how. */
export interface ServedForm extends FormModel {
  page: HtmlPage;
  form: HTMLFormElement;
  plan: FormPlan;
}

const NOTICES = {
  secrets: 'Passwords and card fields are not stored',
  files: 'Files are not stored',
  nameless: 'Controls with no usable name or id are not stored',
  tokens: 'Hidden tokens are not stored',
};

function plannedControls(form: HTMLFormElement, { columns }: FormModel): FormPlan['controls'] {
  const visible = elementsOf(form, '[name],[id]').filter(({ type }) => type !== 'hidden');
  return columns.flatMap(({ property, attribute, value, controls }) => {
    const twins = visible.filter((element) => element.getAttribute(attribute) === value);
    return controls.map(({ element }, at) => ({
      attribute,
      value,
      index: Math.max(twins.indexOf(element), 0),
      path: controls.length > 1 ? `${property}[${at}]` : property,
    }));
  });
}

/** Reads a page's form, and says what of it will not be stored. Throws for a form of which nothing would be. */
export function readServedForm(file: string, table: string, selector?: string): ServedForm {
  const page = readPage(file);
  const form = formOf(page, file, selector);
  if (form.localName !== 'form')
    throw new CliError(`--form ${selector} is a <${form.localName}>. It must name a <form>.`);
  const model = modelOfForm(form, table);
  for (const [reason, names] of Object.entries(model.leftOut)) {
    if (names.length) console.log(`${NOTICES[reason as keyof typeof NOTICES]}: ${names.join(', ')}.`);
  }
  if (!model.columns.length) {
    throw new CliError(`The form in ${file} has no control to store. Each needs a name or an id.`);
  }
  const { secrets, files, nameless } = model.leftOut;
  const plan = {
    url: `/api/${encodeURIComponent(table)}`,
    controls: plannedControls(form, model),
    hidden: model.hidden,
    leftOut: [...secrets, ...files, ...nameless],
  };
  return { ...model, page, form, plan };
}
