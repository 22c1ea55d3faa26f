export type Cell = string | number | boolean | undefined;

/** Loads the function that turns rows into CSV lines. Text that a spreadsheet would run as a formula gets a `'` before it. */
export async function loadCsvText(): Promise<(rows: Cell[][]) => string> {
  const { stringify } = await import('csv-stringify/sync');
  // Spreadsheets in many countries split at semicolons, so those are quoted too.
  return (rows) => stringify(rows, { escape_formulas: true, quoted_match: /[;\t\r]/, cast: { boolean: String } });
}
