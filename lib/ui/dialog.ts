import { create, pageOf, uniqueId } from '../binding/dom.js';
import { say } from '../validation/messages.js';

/**
 * Asks a question in a modal dialog. `answers` has each button's English text by code.
 * Resolves to the code, or to undefined for Cancel and Esc.
 */
export function ask(
  near: Element,
  question: string,
  answers: Record<string, string>,
  ...content: Node[]
): Promise<string | undefined> {
  const title = create(near, 'p', { id: uniqueId() }, question);
  const dialog = create(near, 'dialog', { className: 'formbinding-dialog' }, title, ...content);
  dialog.setAttribute('aria-labelledby', title.id);
  return new Promise((resolve) => {
    const close = (code?: string) => {
      dialog.close();
      dialog.remove();
      resolve(code === 'cancel' ? undefined : code);
    };
    const buttons = Object.entries(answers).flatMap(([code, text]) => [
      create(
        near,
        'button',
        { className: `formbinding-${code}`, onclick: () => close(code) },
        say(code, text),
      ),
      ' ',
    ]);
    dialog.append(create(near, 'p', {}, ...buttons));
    dialog.onclose = () => close();
    pageOf(near).body.append(dialog);
    dialog.showModal();
  });
}
