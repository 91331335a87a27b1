import { borrow } from '../records/live/core.js';
import { followEditor } from '../records/live/live-editor.js';
import type { Exchange } from './load-script.js';

// The drop-in script fetches this for `data-live`. It has no `BindingSource`, so it needs only the editor's part.

(document.currentScript as Exchange<object>).offered = { borrow, followEditor };
