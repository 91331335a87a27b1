export { borrow } from './core.js';
export { followEditor } from './live-editor.js';
export { followSource } from './live-source.js';
