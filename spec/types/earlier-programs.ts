// All of this compiled against release 0.1.0.
import {
  bindable,
  BindingSource,
  defineModel,
  FormBinder,
  MemoryStore,
  model,
  type BindableOptions,
  type FieldDefinition,
  type ModelClass,
  type Operators,
  type Query,
  type Store,
  type Where,
} from 'formbinding';

interface Note {
  id?: number;
  authorId: number;
  text: string | null;
  price: string;
  stars: number;
  written: Date;
  state: 'draft' | 'final';
}
declare const typed: string, anything: unknown, form: HTMLFormElement;
declare const definitions: Record<string, FieldDefinition>;

const Given = defineModel<Note>('Note', { id: { key: true }, text: { default: '' } });
export const Expected: ModelClass<Note> = defineModel('Note', { text: { default: '' } });
export const Loose: ModelClass<Record<string, unknown>> = defineModel('Note', { text: { default: '' } });
export const Cast = defineModel('Note', { text: { default: '' } }) as unknown as ModelClass<Note>;
export const make = <T extends object>(): ModelClass<T> => defineModel<T>('Any', definitions);
export const makeExpected = <T extends object>(): ModelClass<T> => defineModel('Any', definitions);

const Plain = defineModel('Plain', {
  id: { key: true },
  text: { default: '' },
  givenId: { references: () => Given },
});
const plain = new Plain();
plain[typed] = plain.other;
export const text = plain.text as string;
export const editor: FormBinder<Record<string, unknown>> = new FormBinder(
  form,
  Plain,
  new MemoryStore(Plain),
);
export const records: Store<Record<string, unknown>> = new MemoryStore(Plain);
export class Extended extends Plain {}
await new MemoryStore(defineModel('Dynamic', definitions)).find({ where: { [typed]: { eq: anything } } });

const store: Store<Note> = new MemoryStore(Given);
const range: Operators = { gt: anything };
await store.find({ where: { id: typed, authorId: { in: [typed] }, stars: range, state: typed } });
await store.find({
  where: { price: { gt: 100 }, stars: '5', written: { lt: '2024-01-01' }, text: undefined },
});
await store.find({ where: { [typed]: typed } });
export const first = <T extends object>(from: Store<T>, where: Where<T>, query: Query<T>) =>
  from.find({ ...query, where: { ...query.where, ...where }, limit: 1 });
export const all = <T extends object>(from: Store<T>) => from.find({ where: {} });
export const stores: Store<object>[] = [store];

form.addEventListener('formbinding:saved', (event) => (event as CustomEvent<{ record: Note }>).detail.record);
form.addEventListener('formbinding:error', (event) => (event as CustomEvent<{ error: Error }>).detail.error);
form.addEventListener('afterUpdate', (event: Event) => (event as CustomEvent).detail);

export const money = (options: BindableOptions): ((prototype: object, name: string) => void) =>
  bindable(options);
export const table: ClassDecorator = model({ table: 'notes' });

export const by = <T extends object>(from: Store<T>, name: string, value: unknown) => [
  from.find({ where: { [name]: value } as Where<T> }),
  from.find({ where: { id: 1 } as Where<T> }),
  from.find({ where: { id: 1 } } as Query<T>),
];
declare const noteQuery: Query<Note>;
export const anyQuery: Query = noteQuery;
export interface Filter extends Where<Note> {
  page?: number;
}

declare const choice: number | '',
  optional: string | undefined,
  many: unknown[],
  wanted: Record<string, string>;
await store.find({ where: { stars: typed, written: { gt: anything }, authorId: choice } });
await store.count({ where: { stars: { gte: optional, in: many }, text: `${typed}%` } });
await store.find({ where: wanted });
await store.find({ where: optional ? { stars: optional } : undefined });
await store.find({ where: { ...(optional && { stars: optional }), state: 'draft' } });
const built: Where<Note> = { stars: { gt: anything } };
built.stars = typed;
await store.find({ where: built });
await store.find(noteQuery);
const source = new BindingSource(store, { where: { stars: typed } });
await source.filter({ where: { stars: typed } });
await source.find((note) => note.stars > 1);

export class Logged<T extends object> extends MemoryStore<T> {
  override find(query?: Query<T>) {
    return super.find(query);
  }
}
export const wrapped: Store<Note> = {
  ...store,
  find: (query) => store.find({ ...query, where: { ...query?.where, state: 'final' } }),
  count: (query: Query<Note> = {}) => store.count(query),
};
export const passed = (...given: Parameters<Store<Note>['find']>) => store.find(...given);
export const pages = Promise.all([noteQuery].map(store.find, store));

interface NoteFilter {
  text?: string;
  stars?: number | { gt: number };
}
interface NoteOrder {
  stars?: 'asc' | 'desc';
}
declare const noteFilter: NoteFilter, noteOrder: NoteOrder, flag: number, flagged: Store<{ isOpen: boolean }>;
export const fromInterface: Where<Note> = noteFilter;
await store.find({ where: noteFilter, orderBy: noteOrder });
await new BindingSource(store, { where: noteFilter }).filter({ where: noteFilter });
await flagged.count({ where: { isOpen: flag } });
export const whereOf = <T extends object>(query: Query<T>): Where<T> | undefined => query.where;
export const noteWhere: Where<Note> | undefined = noteQuery.where;
