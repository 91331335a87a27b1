import type { Model } from '../../model/field.js';
import { parsePath, readPath } from '../../model/paths.js';
import { restore, rowFinder, type Plain } from '../../store/snapshot.js';
import type { Issue } from '../../validation/issue.js';

/** What a detail source needs of its master's `BindingSource`. */
interface MasterSource {
  readonly model: Model;
  readonly current: object | undefined;
  isChanged(record: object, path: string): boolean;
  issuesOf(record: object): Issue[];
  validate(record: object): Promise<unknown>;
  save(record?: object): Promise<boolean>;
}

/** What a detail source knows through its master: its rows are a part of the master's current record. */
export class Master {
  constructor(
    readonly source: MasterSource,
    readonly path: string,
    readonly baselineOfRecord: (record: object) => Plain | undefined,
  ) {}

  get list(): object[] | undefined {
    return readPath(this.source.current, parsePath(this.path)) as object[] | undefined;
  }

  get isDirty(): boolean {
    const { current } = this.source;
    return !!current && this.source.isChanged(current, this.path);
  }

  /** A row as it was when the master was last saved. A new row has none. */
  baselineOf(model: Model, row: object): Plain | undefined {
    const { current } = this.source;
    return current && rowFinder(model, readPath(this.baselineOfRecord(current), parsePath(this.path)))(row);
  }

  /** The master's issues that lie in a row, with paths from that row. */
  issuesOf(row: object): Issue[] {
    const { current } = this.source;
    const issues = current ? this.source.issuesOf(current) : [];
    if (!issues.length) return [];
    const rowPath = `${this.path}[${this.list?.indexOf(row)}]`;
    return issues
      .filter(({ path }) => path.startsWith(rowPath))
      .map((issue) => ({ ...issue, path: issue.path.slice(`${rowPath}.`.length) }));
  }

  /** Lets the master's issues go as its rows are mended. */
  async revalidate(): Promise<void> {
    const { current } = this.source;
    if (current && this.source.issuesOf(current).length) await this.source.validate(current);
  }

  /** Puts the whole list back as it was saved. */
  revert(): void {
    const { current, model } = this.source;
    if (!current) return;
    const steps = parsePath(this.path);
    const savedList = readPath(this.baselineOfRecord(current), steps) ?? [];
    const onlyTheList = steps.reduceRight((inner: unknown, step) => ({ [step]: inner }), savedList);
    restore(model, current, onlyTheList as Plain);
  }

  save(): Promise<boolean> {
    return this.source.save(this.source.current);
  }
}
