import type { Model } from '../../model/field.js';
import type { FileLinks } from '../../model/values/attachments.js';
import type { Key, Store } from '../store.js';
import { storedKey } from '../tracking.js';

/** How a form reaches the stored files of the record that it shows. Undefined where the store keeps none. */
export function fileLinksOf(store: Store<object>, model: Model, record: () => object): FileLinks | undefined {
  const key = () => storedKey(model, record()) as Key;
  if (!store.download) return undefined;
  return {
    download: (path, id) => store.download!(key(), path, id),
    url: (path, id) => store.downloadUrl?.(key(), path, id),
  };
}
