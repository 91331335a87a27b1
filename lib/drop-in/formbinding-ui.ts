import { readCsv, readCsvBatches, writeCsv } from '../csv/index.js';
import { observe } from '../model/observe/observe.js';
import { BindingSource } from '../records/source/binding-source.js';
import { MemoryStore } from '../store/memory-store.js';
import * as ui from '../ui/index.js';
import { validate } from '../validation/validate.js';
import { readXlsx, writeXlsx } from '../xlsx/index.js';
import { install, installed } from './install.js';

// The second script. It brings its own copy of the core, so that the first need not carry a table of exports,
// and therefore takes over the first one's forms, unless the page is already in use.

const additions = {
  ...ui,
  BindingSource,
  MemoryStore,
  readCsv,
  readCsvBatches,
  writeCsv,
  readXlsx,
  writeXlsx,
  observe,
  validate,
};

if (installed && 'Grid' in installed) installed.adopt();
else if (installed && document.readyState === 'complete') {
  const { of, adopt } = installed;
  Object.assign(install({ bindsForms: false }), additions, { of, adopt });
} else Object.assign(install({ tags: installed?.stop() }), additions);
