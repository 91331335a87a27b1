// All that the view runs of the library. See `core.ts`.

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
