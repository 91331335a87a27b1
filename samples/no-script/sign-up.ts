import { StoreError, ValidationError, type Issue } from 'formbinding';
import { readForm, Repository, type PostedForm } from 'formbinding/server';
import type { Knex } from 'knex';
import { Customer } from '../models.js';
import { page } from '../pages.js';

const FIELDS = [
  ['firstName', 'customer[first_name]', 'First name'],
  ['lastName', 'customer[last_name]', 'Last name'],
  ['email', 'customer[email]', 'E-mail'],
  ['zipCode', 'customer[zip]', 'Zip code'],
] as const;

const escape = (text: unknown) => `${text ?? ''}`.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function render({ record, issues, typed }: PostedForm<Customer>, note = ''): string {
  const fields = FIELDS.map(([path, name, label]) => {
    const issue = issues.find((each) => each.path === path);
    return `<div class="half"><label for="${path}">${label}</label>
      <input id="${path}" name="${name}" value="${escape(typed[path])}" ${issue ? `aria-invalid="true" aria-describedby="${path}-error"` : ''}>
      ${issue ? `<span id="${path}-error" class="formbinding-error">${escape(issue.message)}</span>` : ''}</div>`;
  });
  return `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Sign up · formbinding samples</title><link rel="stylesheet" href="/site.css">
    <nav aria-label="Samples"><a href="/">All samples</a></nav>
    <main><h1>Sign up, with no JavaScript</h1><form method="post" class="card">${fields.join('')}
    <div><label><input type="checkbox" name="customer[send_newsletter]" ${record.sendNewsletter ? 'checked' : ''}> Send the newsletter</label></div>
    <div class="buttons"><button>Sign up</button></div></form><p role="status">${escape(note)}</p></main></html>`;
}

/** An ordinary form post: the same class, the same convention and the same rules, all on the server. */
export async function signUp(request: Request, knex: Knex): Promise<Response> {
  if (request.method !== 'POST') {
    const id = Number(new URL(request.url).searchParams.get('stored'));
    return page(
      render({ record: new Customer(), issues: [], typed: {} }, id ? `Customer ${id} is stored.` : ''),
    );
  }
  const posted = await readForm(request, Customer, {
    only: [...FIELDS.map(([path]) => path), 'sendNewsletter'],
  }).catch((error: StoreError) => error);
  if (posted instanceof Error)
    return new Response(posted.message, { status: posted instanceof StoreError ? posted.status : 500 });
  let issues: Issue[] = posted.issues;
  if (!issues.length) {
    try {
      const { id } = await new Repository(knex, Customer, { live: true }).save(posted.record);
      return new Response(null, { status: 303, headers: { location: `?stored=${id}` } });
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      issues = error.issues;
    }
  }
  return page(
    render({ ...posted, issues }, 'Nothing was stored. Please mend the marked fields.'),
    '.html',
    422,
  );
}
