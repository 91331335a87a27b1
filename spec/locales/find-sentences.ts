import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { ENGLISH } from '../../lib/validation/messages.js';

// Finds the library's sentences in its source, as a translator's tool would.

/** These only pass on a code and a sentence that are written, and found, elsewhere. */
const RELAYS =
  /^lib\/(validation\/(issue|check-field|wording)|ui\/(dialog|grid\/(grid-bar|column-transfer)))\.ts$/;
/** Where any sentence outside an error or a warning for programmers is shown to a person. */
const PAGES = /^lib\/(app|ui|records|drop-in|csv|xlsx)\//;
const LOOKS_LIKE_SENTENCE = /^[A-Z][a-z]+ [a-z.]/;
const LOOKS_LIKE_CAPTION = /^[A-Z][a-z]+/;
const CAPTION_HOLDER = /^(h|create|'?(aria-?[lL]abel|label|title|placeholder)'?)$/;
const FOR_PROGRAMMERS = /^(console\.\w+|(Type|Range)?Error|scriptLoader)$/;

const isText = ts.isStringLiteralLike;

function* nodesIn(node) {
  yield node;
  const children = [];
  ts.forEachChild(node, (child) => void children.push(child));
  for (const child of children) yield* nodesIn(child);
}

/** The members of an object that are literal texts. */
function textsIn(node) {
  while (node && (ts.isAsExpression(node) || ts.isSatisfiesExpression(node))) node = node.expression;
  const members = node && ts.isObjectLiteralExpression(node) ? node.properties : [];
  return members
    .filter(({ name, initializer }) => name?.text && initializer && isText(initializer))
    .map(({ name, initializer }) => ({ code: name.text, text: initializer }));
}

/** `say(name, TABLE[name])` says each sentence of a table in the same file. A template around `name` is part of the codes. */
function fromTable(code, lookup) {
  const table = [...nodesIn(lookup.getSourceFile())].find(
    (node) => ts.isVariableDeclaration(node) && node.name.getText() === lookup.expression.getText(),
  );
  const spell = (name) =>
    ts.isTemplateExpression(code) ? code.head.text + name + code.templateSpans[0].literal.text : name;
  return textsIn(table?.initializer).map((entry) => ({ ...entry, code: spell(entry.code) }));
}

/** The sentences at one node. Undefined where it says one that cannot be read from the source. */
function sentencesAt(node) {
  // A dialog's buttons.
  if (ts.isVariableDeclaration(node) && node.name.getText() === 'answers') return textsIn(node.initializer);
  if (ts.isObjectLiteralExpression(node)) {
    const { code, english } = Object.fromEntries(textsIn(node).map((member) => [member.code, member.text]));
    return code && english ? [{ code: code.text, text: english }] : [];
  }
  if (!ts.isCallExpression(node)) return [];
  const callee = (node.expression.name ?? node.expression).getText();
  if (callee === 'ask' || callee === 'choose') return node.arguments.flatMap(textsIn);
  if (callee !== 'say' && callee !== 'issueAt') return [];
  const [code, text] = callee === 'say' ? node.arguments : [node.arguments[1], node.arguments[3]];
  // Someone else's message is looked up by its own text.
  if (!text || text.getText() === code.getText()) return [];
  if (ts.isElementAccessExpression(text)) return fromTable(code, text);
  return isText(code) && isText(text) ? [{ code: code.text, text }] : undefined;
}

function isStray(node) {
  const start = ts.isTemplateExpression(node) ? node.head.text : isText(node) && node.text;
  const isCall = (above) => ts.isCallExpression(above) || ts.isNewExpression(above);
  const isCaption = !!start && CAPTION_HOLDER.test((node.parent.expression ?? node.parent.name)?.getText());
  return (
    (isCaption ? LOOKS_LIKE_CAPTION : LOOKS_LIKE_SENTENCE).test(start || '') &&
    !ts.findAncestor(node, (above) => isCall(above) && FOR_PROGRAMMERS.test(above.expression.getText()))
  );
}

/** Every `{ code, english, place }` in lib/, and the places of sentences that no translation could reach. */
export function findSentences() {
  const sentences = Object.entries(ENGLISH).map(([code, rest]) => ({
    code,
    english: `{label} ${rest}.`,
    place: 'lib/validation/messages.ts',
  }));
  const untranslatable = [];
  const files = readdirSync('lib', { recursive: true }).map((name) => `lib/${name.replaceAll('\\', '/')}`);
  for (const file of files.filter((name) => name.endsWith('.ts')).sort()) {
    const source = ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true);
    const placeOf = (node) => `${file}:${source.getLineAndCharacterOfPosition(node.getStart()).line + 1}`;
    const said = new Set();
    const nodes = [...nodesIn(source)];
    for (const node of nodes) {
      const found = sentencesAt(node);
      if (!found && !RELAYS.test(file)) untranslatable.push(`${placeOf(node)} ${node.getText()}`);
      for (const { code, text } of found ?? []) {
        said.add(text);
        sentences.push({ code, english: text.text, place: placeOf(text) });
      }
    }
    for (const node of PAGES.test(file) ? nodes : []) {
      if (!said.has(node) && isStray(node)) untranslatable.push(`${placeOf(node)} ${node.getText()}`);
    }
  }
  return { sentences, untranslatable };
}
