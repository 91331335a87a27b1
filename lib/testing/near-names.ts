import { simplify } from '../model/convention/names.js';

/** The share of a name's letters that may be wrong. */
const MOST_WRONG = 0.4;
/** A control whose name is only a part of the property's is a slightly worse guess than the other way round. */
const PART_PENALTY = 0.05;
const SHORTEST_NAME = 3;

/** How many letters must change to find `wanted` somewhere in `text`: Levenshtein's distance, with free ends. */
function distanceWithin(wanted: string, text: string): number {
  let row = Array<number>(text.length + 1).fill(0);
  for (const letter of wanted) {
    const next = [row[0]! + 1];
    for (let at = 0; at < text.length; at++) {
      const replaced = row[at]! + (text[at] === letter ? 0 : 1);
      next.push(Math.min(replaced, row[at + 1]! + 1, next[at]! + 1));
    }
    row = next;
  }
  return Math.min(...row);
}

function shareWrong(name: string, text: string): number {
  return Math.min(
    distanceWithin(name, text) / name.length,
    PART_PENALTY + distanceWithin(text, name) / text.length,
  );
}

/** The control whose id or name is most like one of a property's names, if any is near. */
export function nearestControl(names: string[], controls: Element[]): Element | undefined {
  const scored = controls.map((element) => {
    const texts = ['id', 'name']
      .map((attribute) => simplify(element.getAttribute(attribute) ?? ''))
      .filter((text) => text.length >= SHORTEST_NAME);
    const shares = names.flatMap((name) => texts.map((text) => shareWrong(simplify(name), text)));
    return { element, wrong: Math.min(...shares) };
  });
  return scored.filter(({ wrong }) => wrong <= MOST_WRONG).sort((a, b) => a.wrong - b.wrong)[0]?.element;
}
