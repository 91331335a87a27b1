import { readCsv, writeCsv } from '../csv/index.js';
import { observe } from '../model/observe/observe.js';
import { BindingSource } from '../records/source/binding-source.js';
import { MemoryStore } from '../store/memory-store.js';
import * as ui from '../ui/index.js';
import { validate } from '../validation/validate.js';
import { install, installed } from './install.js';

// The second script. It brings its own copy of the core, so that the first need not carry a table of exports,
// and therefore takes over the first one's forms, unless the page is already in use.

if (installed && 'Grid' in installed) installed.adopt();
else {
  const late = document.readyState === 'complete' ? installed : undefined;
  Object.assign(
    install(late ? undefined : installed?.stop(), !late),
    ui,
    { BindingSource, MemoryStore, readCsv, writeCsv, observe, validate },
    late && { of: late.of, adopt: late.adopt },
  );
}
