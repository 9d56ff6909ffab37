import { escapeControls } from '../escape-controls.js';

type Cell = string | number | boolean | null | undefined;

/** Prints exactly one line, whatever `text` holds. */
export function printLine(text: string): void {
  process.stdout.write(`${escapeControls(text)}\n`);
}

/** One line of JSON. The escapes that `printLine` adds are JSON's own, so the value is unchanged. */
export function printJson(value: unknown): void {
  printLine(JSON.stringify(value));
}

/** Aligned columns under their keys in capitals. */
export function printTable<Key extends string>(
  rows: readonly Partial<Record<Key, Cell>>[],
  columns: readonly Key[],
): void {
  const lines = [
    columns.map((key) => key.toUpperCase()),
    ...rows.map((row) => columns.map((key) => escapeControls(String(row[key] ?? '-')))),
  ];
  const widths = columns.map((_, column) =>
    lines.reduce((width, cells) => Math.max(width, cells[column]?.length ?? 0), 0),
  );
  for (const cells of lines) {
    const padded = cells.map((cell, column) => cell.padEnd(widths[column] ?? 0));
    printLine(padded.join('  ').trimEnd());
  }
}

/** A list as `--json` asks: all of it as JSON, or the given columns as a table. */
export function printList<Key extends string>(
  rows: readonly Partial<Record<Key, Cell>>[],
  columns: readonly Key[],
  { json }: { readonly json?: boolean },
): void {
  if (json) printJson(rows);
  else printTable(rows, columns);
}
