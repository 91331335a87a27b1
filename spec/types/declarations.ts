// Compiled as a user's library: each of these types must have a name that the package exports.
import { BindingSource, defineModel, MemoryStore, type Query, type Store } from 'formbinding';

interface Order {
  id: number;
  note: string;
  lines: { quantity: number }[];
}
declare const store: Store<Order>, query: Query<Order>;

export const methods = { ...store };
export const parts = { ...query };
export const condition = query.where?.note;
export const { filter } = new BindingSource(store);
export const notes = new MemoryStore(defineModel('Note', { id: { key: true }, text: { default: '' } }));
export const whereOf = <T extends object>({ where }: Query<T>) => where;
