import { checkBinding } from '../testing/check-binding.js';
import { CliError, UsageError } from './cli-error.js';
import { formOf, readPage } from './page/html-page.js';
import { loadModels } from './load-models.js';

/** Prints how a form and a class fit. Resolves to the exit code. */
export async function check(
  file: string,
  options: { models: string; model?: string; form?: string },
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
  const results = wanted.map((Model) => ({ Model, ...checkBinding(root, Model) }));
  const found = ({ report }: (typeof results)[number]) => report.bound.length + report.ties.length;
  const { Model, text, problems, report } = results.sort((a, b) => found(b) - found(a))[0]!;
  console.log(
    `${file} with ${Model.name}${results[1] ? ' (the closest class; --model names another)' : ''}\n${text}`,
  );
  if (!report.bound.length && !problems.length)
    throw new CliError(`No control of ${file} is bound to ${Model.name}.`);
  return problems.length ? 1 : 0;
}
