// Before any class is decorated, even in a chunk that has nothing else of the library.
import '#metadata';

export {
  bindable,
  defineModel,
  model,
  type FieldDefinition,
  type ModelOptions,
} from './model/declare/decorators.js';
export type {
  BindableOptions,
  Choice,
  ChoiceOptions,
  LinkTable,
  LookupPage,
  LookupQuery,
  ModelClass,
  Rule,
  TypeName,
} from './model/field.js';
export type { ConventionRule } from './model/convention/match-names.js';
export { observe } from './model/observe/observe.js';
export type { Path } from './model/paths.js';
export type { Attachment, FileLinks } from './model/values/attachments.js';
export { ExactNumber } from './model/values/exact-json.js';
export { watch } from './model/observe/watch.js';

export type { Issue } from './validation/issue.js';
export { translate, type MessageCode, type Messages, type Translation } from './validation/messages.js';
export { validate, type ValidateOptions } from './validation/validate.js';

export type { Clash } from './store/changes.js';
export { loadModel, modelFromDescription, type ModelDescription } from './store/http/description.js';
export { ConflictError, StoreError, ValidationError } from './store/errors.js';
export type { HttpOptions } from './store/http/http-request.js';
export { HttpStore } from './store/http/http-store.js';
export { inBatches } from './store/in-batches.js';
export { MemoryStore, type MemoryOptions } from './store/memory-store.js';
export type { HistoryChange, HistoryEntry } from './store/history/versions.js';
export type { Permission, Permissions } from './store/permissions.js';
export type { User } from './store/user.js';
export type { Aggregate, Key, Operators, Query, Store, StrictWhere, Totals, Where } from './store/store.js';
// A user's declaration files must be able to name whatever a store's methods and a query's members are made of.
export type { WriteAction } from './store/changed-rows.js';
export type { GivenQuery, TotalValues } from './store/query-types.js';
export type { PropertyCondition, QueryPath, QueryWhere } from './store/where-types.js';
export type { Filter } from './records/source/rows.js';

export { registerAdapter } from './binding/register-adapter.js';
export type { Adapter } from './binding/widgets/adapter.js';
export { FormBinding } from './binding/form-binding.js';
export type { BindingOptions, BindingReport, ControlOptions, CustomBinding } from './binding/options.js';

export type { BinderOptions } from './records/editor/binder-options.js';
export { BindingSource, type SourceOptions } from './records/source/binding-source.js';
export type { DraftOptions } from './records/editor/drafts/draft-storage.js';
export type { FormBindingEvents } from './ui/events.js';
export { FormBinder } from './ui/form-binder.js';
