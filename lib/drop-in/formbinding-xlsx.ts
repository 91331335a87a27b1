import * as libraries from '../xlsx/libraries.js';

// The script that `load-xlsx-script.ts` fetches. It hands the libraries over on its own element.
Object.assign(document.currentScript!, { offered: libraries });
