// All that the rest of this folder runs of the library. See `core.ts`.

export { lookupState } from '../../binding/controls/choice-list.js';
export { emit, member, Teardown, uniqueId } from '../../binding/dom.js';
export { internalsOf } from '../../binding/internals.js';
export { describeBy, endOf, messageElement } from '../../binding/messages/message-view.js';
export { textOf } from '../../binding/controls/control-text.js';
export { observe, trackMembers } from '../../model/observe/observe.js';
export { settle, untracked, watch } from '../../model/observe/watch.js';
export { diff, merge } from '../../store/changes.js';
export { isFileList } from '../../store/files/merge-files.js';
export { addressOf } from '../../store/http/address.js';
export { isDetail, isStored, keyText } from '../../store/keys.js';
export { finderByKey, restore, rowsOf, same, snapshot, valueFor } from '../../store/snapshot.js';
export { storedKey, storedKeyText, trackingOf } from '../../store/tracking.js';
export { say } from '../../validation/messages.js';
export { openForms } from '../editor/open-forms.js';
export { displaced, markOf, openCells, setMark, WHOLE } from './marks.js';
