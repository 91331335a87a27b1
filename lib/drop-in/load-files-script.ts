import type { showAttachments } from '../binding/attachments/attachment-view.js';
import { scriptLoader } from './load-script.js';

export const loadView = scriptLoader<typeof showAttachments>('formbinding-files.min.js', 'Attachments');
