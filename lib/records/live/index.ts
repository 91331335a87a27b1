export { followEditor } from './live-editor.js';
