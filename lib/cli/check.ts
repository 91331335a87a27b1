import type { BindingReport } from '../binding/options.js';
import { checkBinding } from '../testing/check-binding.js';
import { CliError, UsageError } from './cli-error.js';
import { formOf, readPage } from './page/html-page.js';
import { unknownWidgetsIn } from './page/script-widgets.js';
import { guessesAsOption } from './guesses.js';
import { loadModels } from './load-models.js';

/** How well a class fits a form. A guess counts for half. */
function closeness({ bound, ties }: BindingReport): number {
  return [...bound, ...ties].reduce((sum, { rule }) => sum + (rule === 'guess' ? 0.5 : 1), 0);
}

/** Prints how a form and a class fit. Resolves to the exit code. */
export async function check(
  file: string,
  options: { models: string; model?: string; form?: string; guess?: boolean },
): Promise<number> {
  const page = readPage(file);
  const root =
    options.form || page.document.querySelector('form')
      ? formOf(page, file, options.form)
      : page.document.body;
  const { models } = await loadModels(options.models);
  const wanted = models.filter(({ name }) => !options.model || name === options.model);
  if (!wanted.length)
    throw new UsageError(
      `${options.models} has no class ${options.model}. It has ${models.map(({ name }) => name).join(', ')}.`,
    );
  const fits = wanted.map((Model) => ({ Model, guessed: checkBinding(root, Model, { guess: true }).report }));
  const { Model, guessed } = fits.sort((a, b) => closeness(b.guessed) - closeness(a.guessed))[0]!;
  const { text, problems, report } = checkBinding(root, Model, { guess: options.guess });
  console.log(
    `${file} with ${Model.name}${fits.length > 1 ? ' (the closest class; --model names another)' : ''}\n${text}`,
  );
  const widgets = unknownWidgetsIn(page.source.text, report);
  if (widgets.length) console.log(['Widgets that are not known:', ...widgets].join('\n  '));
  const option = guessesAsOption(guessed, options.form ?? 'form');
  if (option) console.log(`Guesses, to look over and paste into the binding's options:\n${option}`);
  if (!report.bound.length && !problems.length)
    throw new CliError(`No control of ${file} is bound to ${Model.name}.`);
  return problems.length ? 1 : 0;
}
