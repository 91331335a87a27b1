// All the code that the view takes from the rest of the library. As a script of its own, the view is given these by
// the script that loads it, since copies would not share their state. See esbuild.config.js.

export { read, write } from '../../model/observe/observe.js';
export { untracked, watch } from '../../model/observe/watch.js';
export {
  chosenFileOf,
  formatSize,
  isProvisional,
  progressListeners,
} from '../../model/values/attachments.js';
export { say } from '../../validation/messages.js';
export { create, emit, localeOf } from '../dom.js';
