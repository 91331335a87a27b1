import type { ModelClass } from 'formbinding';
import { Repository } from 'formbinding/server';
import type { Knex } from 'knex';

export function make<T extends object>(Model: ModelClass<T>, values: Partial<T>): T {
  return Object.assign(new Model(), values);
}

export function store<T extends object>(knex: Knex, Model: ModelClass<T>, rows: Partial<T>[]): Promise<T[]> {
  return new Repository(knex, Model).saveAll(rows.map((values) => make(Model, values)));
}
