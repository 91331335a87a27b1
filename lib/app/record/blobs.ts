import { labelOf } from '../../model/convention/labels.js';
import type { Property } from '../../model/field.js';
import { watch } from '../../model/observe/watch.js';
import { parsePath, readPath } from '../../model/paths.js';
import { say } from '../../validation/messages.js';
import { OWN_PATH } from '../catalog.js';
import { element } from '../elements.js';
import { keyOf } from '../tables.js';
import type { RecordForm } from './references.js';

/** A record tells only the size of a BLOB. */
const SIZE = /^(\d+) bytes$/;

function sizeText(bytes: number): string {
  const units = ['byte', 'kilobyte', 'megabyte', 'gigabyte'];
  const power = Math.min(Math.floor(Math.log10(bytes) / 3), units.length - 1);
  const style = {
    style: 'unit',
    unit: units[power],
    unitDisplay: power ? 'short' : 'long',
    maximumFractionDigits: 1,
  } as const;
  return (bytes / 1000 ** power).toLocaleString(document.documentElement.lang, style);
}

/** Shows a BLOB as a picture if it is one, and as a download in any case. Returns what stops following the record. */
export function showBlob(
  { table, form }: RecordForm,
  { path, field }: Property,
  holder: HTMLElement,
): () => void {
  const figure = element('div', { class: 'blob' });
  holder.append(figure);
  return watch(() => {
    const record = form.binding.model;
    const size = Number(SIZE.exec(`${readPath(record, parsePath(path))}`)?.[1]);
    figure.replaceChildren();
    if (!size) return;
    const asked = new URLSearchParams([
      ['table', table.table],
      ['path', path],
      ...keyOf(table, record).map((part) => ['key', part]),
    ]);
    const href = `${OWN_PATH}blob?${asked}`;
    const picture = element<HTMLImageElement>('img', {
      src: `${href}&as=picture`,
      alt: labelOf(field),
      hidden: true,
    });
    picture.onload = () => picture.removeAttribute('hidden');
    picture.onerror = () => picture.remove();
    figure.append(
      picture,
      element('a', { href, download: true }, say('downloadSize', 'Download ({0})', [sizeText(size)])),
    );
  });
}
