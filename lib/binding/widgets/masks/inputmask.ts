import { dayPattern } from '../dates/date-text.js';
import { propertyOf } from '../page-globals.js';
import { maskKind } from './mask-kind.js';

interface Inputmask {
  opts: { radixPoint?: string; inputFormat?: string; digits?: unknown };
  isComplete(): boolean | undefined;
}

export const inputmask = maskKind<Inputmask>({
  find(element) {
    const mask = propertyOf<Inputmask>(element, 'inputmask');
    return mask?.opts && mask;
  },
  set(_, text, element) {
    // It has taken over `value`.
    element.value = text;
  },
  isUnfinished: (mask) => mask.isComplete() === false,
  // Only its masks of numbers have `digits`.
  decimalMark: ({ opts }) => (opts.digits === undefined ? undefined : opts.radixPoint || '.'),
  dateFormat: ({ opts }) => dayPattern(opts.inputFormat ?? ''),
});
