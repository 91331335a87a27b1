import Alpine from 'alpinejs';
import { defineModel, FormBinding } from 'formbinding';
import ko from 'knockout';
import * as petite from 'petite-vue';

// Each contender binds a record to a form, and gives `get`, `set`, `dispose`, and `tick`, after which the
// controls show what was set.
const onObject = (object, dispose, tick = () => null) => ({
  get: (key) => object[key],
  set: (key, value) => (object[key] = value),
  dispose,
  tick,
});

const CONTENDERS = {
  'hand-written': {
    bind(form, record) {
      const elements = new Map();
      for (const element of form.elements) {
        elements.set(element.id, element);
        element.value = record[element.id];
      }
      form.addEventListener('input', ({ target }) => (record[target.id] = target.value));
      return { ...onObject(record), set: (key, value) => (elements.get(key).value = record[key] = value) };
    },
  },
  formbinding: {
    bind(form, record) {
      const binding = FormBinding.bind(form, record);
      return onObject(record, () => binding.dispose());
    },
  },
  Knockout: {
    attribute: (key) => `data-bind="textInput: ${key}"`,
    bind(form, record) {
      const model = Object.fromEntries(
        Object.entries(record).map(([key, value]) => [key, ko.observable(value)]),
      );
      ko.applyBindings(model, form);
      return {
        get: (key) => model[key](),
        set: (key, value) => model[key](value),
        dispose: () => ko.cleanNode(form),
        tick: () => null,
      };
    },
  },
  Alpine: {
    attribute: (key) => `x-model="${key}"`,
    bind(form, record) {
      const model = Alpine.reactive(record);
      Alpine.addScopeToNode(form, model);
      Alpine.initTree(form);
      return onObject(model, () => Alpine.destroyTree(form));
    },
  },
  'petite-vue': {
    attribute: (key) => `v-model="${key}"`,
    bind(form, record) {
      const model = petite.reactive(record);
      const app = petite.createApp(model).mount(form);
      return onObject(model, () => app.unmount(), petite.nextTick);
    },
  },
};
const classes = new Map();

async function timed(job) {
  const start = performance.now();
  await job();
  return performance.now() - start;
}

function heap() {
  gc();
  return performance.memory.usedJSHeapSize;
}

function check(name, actual, expected) {
  if (actual !== expected) throw new Error(`${name} has ${actual}, not ${expected}.`);
}

/** A fresh form that has been drawn, and a record for it. */
async function prepare(name, count) {
  const { attribute = () => '' } = CONTENDERS[name];
  const keys = Array.from({ length: count }, (_, at) => `field${at}`);
  if (!classes.has(count))
    classes.set(
      count,
      defineModel('Wide', Object.fromEntries(keys.map((key) => [key, { default: `first ${key}` }]))),
    );
  const record = new (classes.get(count))();
  document.body.innerHTML = `<form>${keys.map((key) => `<p><label for="${key}">${key}</label><input id="${key}" ${attribute(key)}></p>`).join('')}</form>`;
  const form = document.forms[0];
  const inputs = [...form.querySelectorAll('input')];
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return { keys, record, form, inputs };
}

async function timedBind(name, { keys, record, form, inputs }) {
  let bound;
  const time = await timed(() => {
    bound = CONTENDERS[name].bind(form, record);
    return bound.tick();
  });
  check(name, inputs.at(-1).value, `first ${keys.at(-1)}`);
  return { bound, time };
}

/** For a page on which nothing has been bound yet. */
window.firstBind = async (name, count) => (await timedBind(name, await prepare(name, count))).time;

/** What a binding adds to the heap, in KiB. A forced collection throws compiled code away, so this comes last. */
window.weigh = async (name, count) => {
  const prepared = await prepare(name, count);
  const before = heap();
  const { bound } = await timedBind(name, prepared);
  const added = heap() - before;
  bound.dispose?.();
  return added / 1024;
};

/** One round of the four jobs on a fresh form. Each job's result is checked, outside its time. */
window.round = async (name, count) => {
  const texts = (word, length) => Array.from({ length }, (_, at) => `${word} ${at}`);
  const [loaded, set, typed] = [texts('loaded', count), texts('set', 5 * count), texts('typed', 5 * count)];
  const prepared = await prepare(name, count);
  const { keys, inputs } = prepared;
  const { bound, time } = await timedBind(name, prepared);
  const times = { bind: time };
  times.load = await timed(() => {
    for (let at = 0; at < count; at++) bound.set(keys[at], loaded[at]);
    return bound.tick();
  });
  check(name, inputs.at(-1).value, loaded.at(-1));
  times.sets = await timed(async () => {
    for (let at = 0; at < set.length; at++) {
      bound.set(keys[at % count], set[at]);
      await bound.tick();
    }
  });
  check(name, inputs.at(-1).value, set.at(-1));
  times.inputs = await timed(async () => {
    for (let at = 0; at < typed.length; at++) {
      inputs[at % count].value = typed[at];
      inputs[at % count].dispatchEvent(new Event('input', { bubbles: true }));
      await bound.tick();
    }
  });
  check(name, bound.get(keys.at(-1)), typed.at(-1));
  bound.dispose?.();
  return times;
};
window.contenders = Object.keys(CONTENDERS);
