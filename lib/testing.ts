export { assertBinds, checkBinding, type BindingCheck } from './binding/check-binding.js';
export { fillForm, type Entry } from './binding/fill-form.js';
