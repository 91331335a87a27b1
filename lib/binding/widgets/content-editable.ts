import { kindFromAdapter } from './adapter.js';

/** The line that a browser adds after a last line break, to give the caret a place. */
const CARET_LINE = /(?<=\n)\n$/;

export const contentEditable = kindFromAdapter({
  selector: '[contenteditable]:not([contenteditable=false]):not(.formbinding-cell)',
  // An emptied editor keeps one <br>, which is no line of the text.
  read: (element) => (element.textContent ? element.innerText.replace(CARET_LINE, '') : ''),
  write(element, text) {
    element.innerText = text;
  },
});
