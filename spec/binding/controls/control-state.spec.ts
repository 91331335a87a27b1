import { expect } from 'chai';
import { ControlState } from '../../../lib/binding/controls/control-state.js';

const SIGNALS = ['edit', 'none', 'respelling', 'restore'];

function showing(text) {
  const state = new ControlState();
  state.shown(text, text);
  return state;
}
const authors = (state) => SIGNALS.map((signal) => state.authorOf('other', signal));

describe('who changed a control', () => {
  it('is nobody while it holds the same', () => {
    expect(SIGNALS.map((signal) => showing('a').authorOf('a', signal))).to.deep.equal(
      Array(4).fill(undefined),
    );
  });

  it("goes by the signal while it shows the model's value", () => {
    expect(authors(showing('a'))).to.deep.equal(['person', 'person', 'widget', 'browser']);
  });

  it('is the model during its write, and only then, even if the write throws', () => {
    const state = showing('a');
    expect(state.copy(() => authors(state))).to.deep.equal(Array(4).fill('model'));
    expect(() => state.copy(() => JSON.parse('{'))).to.throw();
    expect(state.phase).to.equal('shown');
  });

  it('is the widget while that is starting', () => {
    const state = showing('a');
    state.wait();
    state.touched();
    expect(authors(state)).to.deep.equal(Array(4).fill('widget'));
  });

  it('is the person from their first edit until they are done', () => {
    for (const edit of [(state) => state.edited('b', 'b'), (state) => state.touched()]) {
      const state = showing('a');
      edit(state);
      expect(authors(state)).to.deep.equal(Array(4).fill('person'));
      state.commit();
      expect(state.authorOf('other', 'respelling')).to.equal('widget');
    }
  });

  it('stays the person for refused text, until the model writes', () => {
    const state = showing('1');
    state.refused('1x', new Error('no number'));
    expect([state.commit(), state.phase, authors(state)]).to.deep.equal([
      false,
      'refused',
      Array(4).fill('person'),
    ]);
    state.shown('1', '1');
    expect(state.phase).to.equal('shown');
  });

  it('counts an edit as a change once, and not if it was taken back', () => {
    const state = showing('a');
    state.edited('b', 'b');
    expect([state.commit(), state.commit()]).to.deep.equal([true, false]);
    state.edited('c', 'c');
    state.edited('b', 'b');
    expect(state.commit()).to.equal(false);
  });
});
