import { readCsv, writeCsv } from '../csv/index.js';
import { observe } from '../model/observe.js';
import { BindingSource } from '../records/binding-source.js';
import { MemoryStore } from '../store/memory-store.js';
import * as ui from '../ui/index.js';
import { validate } from '../validation/validate.js';
import { install } from './install.js';

// The second script. It brings its own copy of the core, so that the first need not carry a table of exports,
// and therefore takes over the first one's forms, unless the page is already in use.

const first = (window as { FormBinding?: ReturnType<typeof install> }).FormBinding;
const isLate = first && document.readyState === 'complete';
const global = install({ ...(isLate ? {} : first?.stop()), ...document.currentScript?.dataset }, !isLate);
Object.assign(
  global,
  ui,
  { BindingSource, MemoryStore, readCsv, writeCsv, observe, validate },
  isLate && { of: first.of },
);
