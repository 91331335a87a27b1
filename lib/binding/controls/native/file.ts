import type { ControlContext, ControlKind } from '../control-kind.js';

const filesOf = ({ control }: ControlContext) => [...(control.element.files ?? [])];

/** Not by `instanceof`, since the form may be of another window. */
const isFile = (value: unknown): value is File => !!(value as File | undefined)?.lastModified;

export const fileKind: ControlKind = {
  serves: ({ control }) => control.type === 'file',
  held: (context) =>
    filesOf(context)
      .map((file) => [file.name, file.size, file.lastModified])
      .join(),
  read: (context) => (context.field.list ? filesOf(context) : (filesOf(context)[0] ?? null)),
  write({ control: { element } }, value) {
    const files = [value].flat().filter(isFile);
    element.value = '';
    if (!files.length) return;
    const transfer = new element.ownerDocument.defaultView!.DataTransfer();
    for (const file of files) transfer.items.add(file);
    element.files = transfer.files;
  },
};
