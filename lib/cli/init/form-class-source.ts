import { describe } from '../../model/declare/describe.js';
import type { Field, Rule } from '../../model/field.js';
import { valueTypeOf } from '../../model/values/value-types.js';
import { literal, member } from '../model-source.js';
import { TICKED } from '../serve/form/field-definition.js';
import type { ServedForm } from '../serve/form/served-form.js';
import { elementsOf } from '../page/html-page.js';

const IDENTIFIER = /^[\p{ID_Start}_]\p{ID_Continue}*$/u;

const TICKED_SOURCE = "rules: [{ name: 'isNotEmpty', test: (isTicked) => isTicked === true }]";

const decoratorsOf = ({ rules }: Field) => rules.filter((rule) => rule !== TICKED);
const decoratorNameOf = ({ name = '' }: Rule) => name.charAt(0).toUpperCase() + name.slice(1);

function valueSource(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(valueSource).join(', ')}]`;
  if (value instanceof Date) return `new Date(${literal(value.toISOString())})`;
  // The compiler takes a literal with the flag v only from ES2024 on.
  if (value instanceof RegExp) return `new RegExp(${literal(value.source)}, ${literal(value.flags)})`;
  if (!value || typeof value !== 'object') return literal(value);
  const members = Object.entries(value).map(([name, each]) => `${name}: ${valueSource(each)}`);
  return `{ ${members.join(', ')} }`;
}

function ruleSource(rule: Rule): string {
  const [limit] = rule.name === 'isOptional' ? [] : (rule.constraints ?? []);
  return `@${decoratorNameOf(rule)}(${limit === undefined ? '' : valueSource(limit)})`;
}

function propertySource(field: Field): string {
  const { name, type, list, label, initial } = field;
  if (field.key) return member(['@bindable({ key: true })'], `${name}?: number;`);
  const options = [`${list ? 'list' : 'type'}: ${valueSource(type)}`];
  if (label) options.push(`label: ${literal(label)}`);
  if (field.rules.includes(TICKED)) options.push(TICKED_SOURCE);
  const { holds } = valueTypeOf(field);
  const blank = type === 'boolean' ? '' : ' | null';
  const declared = `${IDENTIFIER.test(name) ? name : literal(name)}: ${holds}${list ? '[]' : blank}`;
  return member(
    [`@bindable({ ${options.join(', ')} })`, ...decoratorsOf(field).map(ruleSource)],
    `${declared} = ${valueSource(initial)};`,
  );
}

/** A hidden input is bound like any control here, so a new record must start with the value that the page gives it. */
function fieldsOf({ Model, hidden, form }: ServedForm): Field[] {
  const inputs = elementsOf(form, 'input[name]').filter(({ type }) => type === 'hidden');
  return describe(Model).fields.map((field) => {
    const column = hidden.find(({ property }) => property === field.name);
    if (!column) return field;
    const values = inputs.filter(({ name }) => name === column.name).map(({ value }) => value);
    return { ...field, initial: column.isList ? values : values[0] || null };
  });
}

/** A TypeScript module with the class for a form. */
export function formClassSource(served: ServedForm, className: string, table: string): string {
  const fields = fieldsOf(served);
  const rules = [...new Set(fields.flatMap((field) => decoratorsOf(field).map(decoratorNameOf)))].sort();
  const body = fields
    .map(propertySource)
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .trimEnd();
  const ruleImport = rules.length ? `import { ${rules.join(', ')} } from 'class-validator';\n` : '';
  return `${ruleImport}import { bindable, model } from 'formbinding';

@model({ table: ${literal(table)} })
export class ${className} {
${body}
}
`;
}
