import type { showAttachments } from './attachment-view.js';

/** The view is fetched when a form first has an attachment. */
export async function loadView(): Promise<typeof showAttachments> {
  return (await import('./attachment-view.js')).showAttachments;
}
