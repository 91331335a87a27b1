/**
 * Runs in the page: an editor over a MemoryStore that has two records. While `gate` is set, each call to the
 * store waits for it, and fails if it throws.
 */
export async function setUpEditor(options) {
  const Line = defineModel('Line', { id: { key: true }, item: { default: '' } });
  const text = { default: '' };
  window.Person = defineModel('Person', {
    id: { key: true },
    name: { ...text, rules: [IsNotEmpty()] },
    city: text,
    email: { type: 'string', unique: true },
    age: { type: 'integer' },
    notes: text,
    pin: text,
    code: text,
    lines: { list: () => Line, foreignKey: 'personId' },
  });
  window.store = new MemoryStore(Person);
  await store.saveAll(
    [
      { name: 'Ada', city: 'London', email: 'a@x' },
      { name: 'Grace', city: 'Arlington' },
    ].map((values) => Object.assign(new Person(), values)),
  );
  window.calls = [];
  const gated = { Model: Person };
  for (const name of ['get', 'find', 'count', 'save', 'saveAll', 'delete'])
    gated[name] = async (argument) => (
      calls.push(name),
      await window.gate?.(name, argument),
      store[name](argument)
    );
  window.events = [];
  for (const name of ['dirty', 'clean', 'loaded', 'new', 'saving', 'saved', 'deleted', 'error'])
    document.addEventListener(`formbinding:${name}`, () => events.push(name));
  window.binder = new FormBinder($('form'), Person, gated, options);
  window.elsewhere = async (values) => void (await store.save(Object.assign(await store.get(1), values)));
}

export const EDITOR = `<form><input id="name"><input id="city"><input id="email"><input id="age"><textarea id="notes"></textarea><input id="pin"><input id="code" type="password">
  <template id="lines"><p><input name="item"></p></template><button type="button" id="addLine">+</button>
  <button id="btnNew">New</button><button id="btnSave">Save</button><button type="reset">Undo</button><button type="button" id="delete">Delete</button></form>`;
