import { columnReadersOf, type FormatOptions } from '../../csv/column-readers.js';
import { hasRules, inRow } from '../../csv/convert.js';
import type { Mapping } from '../../csv/match-headers.js';
import { pacer, type PaceOptions } from '../../csv/pace.js';
import type { Table } from '../../csv/table.js';
import { humanize } from '../../model/convention/labels.js';
import type { Model } from '../../model/field.js';
import type { Issue } from '../../validation/issue.js';
import { say } from '../../validation/messages.js';
import { checkRecord } from '../../validation/validate.js';
import { ImportPlan, ROWS_SHOWN, type Fate } from './import-plan.js';
import type { ImportRun } from './import-run.js';
import { findStored, identityText, type Identity } from './matching.js';
import { rowIds } from './row-ids.js';
import { RowRecords } from './row-records.js';

export interface PlanOptions extends FormatOptions, PaceOptions {
  mapping: Mapping;
  identity?: Identity;
  keepsKeys: boolean;
}

function issuesOfMapping(mapping: Mapping): Issue[] {
  const paths = mapping.flatMap((path) => path || []);
  const twice = paths.find((path, at) => paths.indexOf(path) < at);
  if (twice) {
    const message = say('mappedTwice', 'Two columns are imported as {0}.', [humanize(twice)]);
    return [{ path: twice, code: 'tie', message }];
  }
  if (paths.length) return [];
  return [
    { path: '', code: 'noColumns', message: say('noneMapped', 'Choose what to import each column as.') },
  ];
}

/** Goes through a file, and finds for each row whether it is new, changed, the same or faulty. It writes nothing. */
export async function makePlan<T extends object>(
  table: Table,
  model: Model,
  run: ImportRun<T>,
  options: PlanOptions,
): Promise<ImportPlan<T>> {
  const { mapping, identity, keepsKeys } = options;
  const { readers, issues: unread } = await columnReadersOf(
    table,
    model,
    mapping,
    options,
    pacer(options, 0.1, 0.3),
  );
  const records = new RowRecords<T>(model, readers, keepsKeys);
  const plan = new ImportPlan(table, records, identity, [
    ...table.issues,
    ...unread,
    ...issuesOfMapping(mapping),
  ]);
  const pause = pacer(options, 0.3, 1);
  const idOf = rowIds();
  const validates = hasRules(model);
  /** The first row that has each key or unique value. */
  const firstRows = new Map<string, number>();

  for (const { rows, skipped, done } of table.parts()) {
    for (const number of skipped) plan.skipped.push(number);
    const read = rows.map((row) => ({ row, ...records.read(row) }));
    const found =
      identity &&
      (await findStored(
        run.store,
        identity,
        read.map(({ record }) => record),
      ));
    for (const { row, record, issues } of read) {
      const index = plan.fates.length;
      const id = idOf(row.cells);
      const text = identity && identityText(identity, record);
      const first = text && firstRows.get(text);
      if (first) {
        const message = say('sameIdentity', '{label} is the same as in row {0}.', {
          label: identity.label,
          0: first,
        });
        issues.push(inRow({ path: identity.fields[0]!.name, code: 'duplicate', message }, row.number));
      } else if (text && !issues.length) firstRows.set(text, row.number);

      const [match, another] = (text && found!.get(text)) || [];
      if (another) {
        const message = say('severalMatches', 'Several stored records have this {label}.', {
          label: identity!.label,
        });
        issues.push(inRow({ path: identity!.fields[0]!.name, code: 'duplicate', message }, row.number));
      }
      const stored = match && !run.gaveKey(match, identity!) ? match : undefined;
      let fate: Fate = 'new';
      if (stored && !issues.length) {
        const update = records.update(stored, record, row);
        fate = update.isChanged ? 'changed' : 'same';
        issues.push(...update.issues);
      }
      const isKnownFaulty = stored && issues.length;
      if (validates && fate !== 'same' && !isKnownFaulty) {
        const failed = new Set([...unread, ...issues].map(({ path }) => path).filter(Boolean));
        const broken = await checkRecord(
          stored ?? records.asNew(record),
          model,
          {},
          failed.size ? failed : undefined,
        );
        issues.push(...broken.map((issue) => inRow(issue, row.number)));
      }
      const isStored = run.stored.has(id) && !(stored && fate === 'changed');
      plan.ids.push(id);
      plan.numbers.push(row.number);
      plan.fates.push(isStored ? 'stored' : fate);
      if (issues.length && !isStored) plan.refuse(index, issues);
    }
    await pause(done);
    // Nothing can be imported until the person has answered, so the preview's rows are enough.
    if (plan.blocking.length && plan.fates.length >= ROWS_SHOWN) break;
  }
  return plan;
}
