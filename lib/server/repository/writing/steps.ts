import type { Sender } from '../../../store/files/file-moves.js';
import { hasAttachments } from '../../../store/files/placed-files.js';
import { keepsHistory } from '../../../store/history/record-versions.js';
import type { WriteContext } from '../../../store/resolve-write.js';
import type { Database } from '../../connection/database.js';
import { FileStep } from '../../files/file-step.js';
import type { FilesOption } from '../../files/storage.js';
import { TableFiles } from '../../files/table-files.js';
import { LiveStep } from '../../live/live-step.js';
import { liveOptionsOf, type LiveOptions } from '../../live/options.js';
import { historyStep } from '../history/history-step.js';
import { hasHooks, HookStep, type HookSettings } from '../hooks/hook-step.js';
import { filledByHooks } from '../hooks/hooked-record.js';
import type { Table } from '../mapping/table.js';
import type { WriteStep } from './write-step.js';

/** What a `Repository` and the handler both know of a write. */
export interface WriteSettings extends HookSettings, Pick<Sender, 'conceals'> {
  files?: FilesOption;
  live?: boolean | LiveOptions;
}

/** What `resolveWrite` needs of them. */
export function contextOf({ model }: Table, settings: WriteSettings): Omit<WriteContext, 'origin'> {
  const { groups, onError, mostIssues, author, isReturning, hooks } = settings;
  const filledLater = hasHooks(model, hooks, ['saving']) ? filledByHooks(model) : undefined;
  return { groups, onError, mostIssues, author, isReturning, filledLater };
}

/** All that takes part in a write to a table, in order. With none, a `Repository` may save in one statement. */
export async function stepsFor(
  database: Database,
  table: Table,
  settings: WriteSettings,
): Promise<WriteStep[]> {
  const steps: WriteStep[] = [];
  // First, so that no page waits for a slow `committed` hook.
  const live = liveOptionsOf(settings.live);
  if (live) steps.push(new LiveStep(table, live, settings.report));
  if (hasHooks(table.model, settings.hooks)) steps.push(new HookStep(table.model, settings));
  if (hasAttachments(table.model)) {
    const { author, conceals, report } = settings;
    const files = new TableFiles(database, table, settings.files);
    await files.prepare();
    steps.push(new FileStep(files, { id: author.user && `${author.user.id}`, conceals }, report));
  }
  if (keepsHistory(table.model)) steps.push(await historyStep(database, table, settings.author));
  return steps;
}
