import type { FormBinder } from './form-binder.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- an event's name cannot tell the class of its record */

/** An event of a `FormBinder`. `error` is that of `formbinding:error`. */
type BinderEvent<T extends object> = CustomEvent<{ binder: FormBinder<T>; record: T; error?: unknown }>;

/**
 * The DOM events by name. `addEventListener` knows them; name a record's class to have its type too.
 * @example
 * form.addEventListener('formbinding:saved', (event: FormBindingEvents<Customer>['formbinding:saved']) => {});
 */
export interface FormBindingEvents<T extends object = any> {
  afterUpdate: CustomEvent<{ path: string; value: any }>;
  'formbinding:new': BinderEvent<T>;
  'formbinding:loaded': BinderEvent<T>;
  'formbinding:dirty': BinderEvent<T>;
  'formbinding:clean': BinderEvent<T>;
  'formbinding:flush': BinderEvent<T>;
  'formbinding:saving': BinderEvent<T>;
  'formbinding:saved': BinderEvent<T>;
  'formbinding:deleted': BinderEvent<T>;
  'formbinding:error': BinderEvent<T>;
  'formbinding:refreshed': CustomEvent<{ record: T }>;
  'formbinding:imported': CustomEvent<{ rows: number[] }>;
}

/* eslint-disable @typescript-eslint/no-empty-object-type -- these add to the DOM's own interfaces */
declare global {
  interface ElementEventMap extends FormBindingEvents {}
  interface GlobalEventHandlersEventMap extends FormBindingEvents {}
}
