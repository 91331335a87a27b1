import { showAttachments } from '../binding/attachments/attachment-view.js';

// Handed over on the tag, so that the page gets no further global. See load-files-script.ts.
Object.assign(document.currentScript!, { showAttachments });
