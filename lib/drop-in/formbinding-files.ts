import { showAttachments } from '../binding/attachments/attachment-view.js';
import type { Exchange } from './load-script.js';

(document.currentScript as Exchange<typeof showAttachments>).offered = showAttachments;
