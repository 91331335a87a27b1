/** A piece of SQL, and the values for its `?` marks. */
export interface Sql {
  text: string;
  values: unknown[];
}

export type Row = Record<string, unknown>;

/** Runs a statement and gives its rows. */
export type Ask = (text: string, ...values: unknown[]) => Promise<Row[]>;

export function sql(text: string, ...values: unknown[]): Sql {
  return { text, values };
}

/** Joins pieces of SQL with their values. A piece that is a string has none. */
export function joinSql(pieces: (Sql | string)[], separator = ''): Sql {
  const values: unknown[] = [];
  const texts = pieces.map((piece) => {
    if (typeof piece === 'string') return piece;
    for (const value of piece.values) values.push(value);
    return piece.text;
  });
  return { text: texts.join(separator), values };
}

export function inParentheses(piece: Sql): Sql {
  return { text: `(${piece.text})`, values: piece.values };
}

/** Stands for a `?` in a name such as `Paid?` until the statement is run, since Knex takes any for a value's place. */
export const HIDDEN_MARK = '\uffff';

export function hideMarks(identifier: string): string {
  return identifier.replaceAll('?', HIDDEN_MARK);
}

/** Quotes a name as standard SQL does. */
export function doubleQuote(identifier: string): string {
  return `"${hideMarks(identifier).replaceAll('"', '""')}"`;
}

/** A table, and its schema where that is not the current one. */
export interface TableName {
  name: string;
  schema?: string;
}

export function quoteTable(quote: (identifier: string) => string, { name, schema }: TableName): string {
  return schema ? `${quote(schema)}.${quote(name)}` : quote(name);
}

/** How a table is known in URLs and messages. */
export function fullNameOf({ name, schema }: TableName): string {
  return schema ? `${schema}.${name}` : name;
}

/** The pattern for `like ? escape '!'` that finds exactly some text. */
export function likePattern(text: string): string {
  return `%${text.replace(/[!%_]/g, '!$&')}%`;
}

/** An instant in JSON's form as SQL writes it, in UTC. */
export function sqlInstant(iso: unknown): string {
  return `${iso}`.replace('T', ' ').replace('Z', '');
}

/** A day and a time with no zone as SQL writes them, with seconds. */
export function sqlClock(clock: unknown): string {
  return `${clock}`.replace('T', ' ').padEnd('2024-02-29 09:30:00'.length, ':00');
}

/** Whether a value is a plain decimal number, which is safe to write into a statement as it is. */
export function isDigits(value: unknown): boolean {
  return /^-?\d+(\.\d+)?$/.test(`${value}`);
}
