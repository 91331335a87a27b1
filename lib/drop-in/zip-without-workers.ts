import { zipSync, type Zippable } from 'fflate';

// write-excel-file compresses large sheets in workers made from blobs, which a content security policy such as that
// of `serve` forbids. The script's build gives it this file in fflate's place.

export { strToU8, zipSync } from 'fflate';

export function zip(files: Zippable, done: (error: null, archive: Uint8Array) => void): void {
  done(null, zipSync(files));
}
