export { assertBinds, checkBinding, type BindingCheck } from './check-binding.js';
export { fillForm, type Entry } from './fill-form.js';
