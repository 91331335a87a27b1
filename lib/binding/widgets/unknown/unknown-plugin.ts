import type { ControlKind } from '../../controls/control-kind.js';
import { textKind } from '../../controls/native/text.js';
import { pluginsOf } from '../page-globals.js';
import { couldMask } from './words.js';

const isInstance = (data: unknown) =>
  !!data && typeof data === 'object' && Object.values(data).some((member) => typeof member === 'function');

/** A text input with a jQuery plug-in that has no file here. It is a kind only so that its start is noticed. */
export const unknownPlugin: ControlKind = {
  ...textKind,
  serves: ({ control: { element, type } }) =>
    (type === 'text' || type === 'tel') && Object.values(pluginsOf(element)).some(isInstance),
  couldRespell: couldMask,
};
