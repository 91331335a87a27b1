import { storedKey, trackingOf } from '../store/tracking.js';
import { ask } from '../ui/dialog.js';
import { messageOf } from '../validation/issue.js';
import { say } from '../validation/messages.js';
import type { Consequence, DeletePreview } from './catalog.js';
import { element } from './elements.js';
import { numberOf, titleOf } from './naming.js';
import { askServer } from './requests.js';
import type { OpenTable, Row, Tables } from './tables.js';

function listsOf(tables: Tables, consequences: Consequence[]): HTMLElement[] {
  const headings = {
    blocks: say('deleteBlocks', 'These records refer to it. Delete or change them first:'),
    deletes: say('deleteDeletes', 'These records will be deleted too:'),
    clears: say('deleteClears', 'These records will stay, and lose their reference:'),
  };
  return Object.entries(headings).flatMap(([effect, heading]) => {
    const items = consequences
      .filter((each) => each.effect === effect)
      .map(({ table, count }) =>
        element(
          'li',
          {},
          `${tables.labelOf(table)}: `,
          element('b', {}, count.toLocaleString(document.documentElement.lang)),
        ),
      );
    return items.length
      ? element('div', { class: 'consequences' }, heading, element('ul', {}, ...items))
      : [];
  });
}

/** With its number, as a duplicate has its original's name, and an order may have its customer's. */
function fullNameOf(table: OpenTable, record: Row): string {
  const title = titleOf(table, record);
  const number = numberOf(table, record);
  return title === number ? title : `${title} (${number})`;
}

/** Says what would go with some records, by table and count, and resolves to whether they are to be deleted. */
export async function confirmDelete(tables: Tables, table: OpenTable, records: Row[]): Promise<boolean> {
  const stored = records.filter((record) => trackingOf(record).baseline);
  if (!stored.length) return true;
  const gaps = { name: fullNameOf(table, stored[0]!), 0: stored.length };
  const isOne = stored.length === 1;
  const refuse = async (...reasons: HTMLElement[]) => {
    const title = isOne
      ? say('cannotDeleteOne', '{name} cannot be deleted', gaps)
      : say('cannotDeleteSeveral', 'The selection cannot be deleted');
    await ask(document.body, title, { close: say('close', 'Close') }, ...reasons);
    return false;
  };
  let preview: DeletePreview;
  try {
    preview = await askServer(
      'delete-preview',
      table.table,
      stored.map((record) => storedKey(table.model, record)),
    );
  } catch (error) {
    const reason = say('noPreview', 'What would go with it could not be found out: {0}', [messageOf(error)]);
    return refuse(element('div', { class: 'formbinding-problem' }, reason));
  }
  const { consequences, isCutShort } = preview;
  const blocking = consequences.filter(({ effect }) => effect === 'blocks');
  if (blocking.length) return refuse(...listsOf(tables, blocking));
  const content = listsOf(tables, consequences);
  if (isCutShort)
    content.push(element('div', {}, say('deleteGoesOn', 'The chain goes on, so there may be more.')));
  else if (!content.length)
    content.push(element('div', {}, say('deleteAlone', 'No other record is affected.')));
  const question = isOne
    ? say('deleteOne', 'Delete {name}?', gaps)
    : say('deleteSeveral', 'Delete {0} records?', gaps);
  // The focus starts on the first answer, which is therefore the harmless one.
  return !!(await ask(
    document.body,
    question,
    { cancel: say('cancel', 'Cancel'), delete: say('delete', 'Delete') },
    ...content,
  ));
}
