// `npm run soak` runs the fault trials at full size and with a new seed. `npm test` runs a small part, always the same.
export const IS_SOAK = process.env.SOAK_SEED !== undefined;
export const SEED = Number(process.env.SOAK_SEED ?? 1);

/** Tells the soak how many trials have passed. It adds them up by `row`, a row of the table in docs/reliability.md. */
export function countTrials(row, count, detail) {
  if (IS_SOAK) console.log(`\ncounted: ${row}: ${count} (${detail})`);
}
