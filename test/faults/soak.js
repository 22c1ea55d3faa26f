// usage: npm run soak [-- FILTER...]
// Runs the fault trials at full size, and adds up their counts for docs/reliability.md. SOAK_SEED=N repeats a run.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

/** Besides test/faults/, these have trials that the soak enlarges or counts. */
const FILES = [
  'test/faults/',
  'test/base/code-cache.',
  'test/e2e/library-resident.',
  'test/e2e/soak.',
  'test/e2e/switching/import.',
  'test/e2e/switching/large.',
  'test/fs/views/facets/marks.',
  'test/store/facets/power-cut.',
];

const seed = process.env.SOAK_SEED ?? String(Date.now() % 1_000_000);
console.log(`SOAK_SEED=${seed}`);
const filters = process.argv.length > 2 ? process.argv.slice(2) : FILES;
const tests = spawn(process.execPath, [join(import.meta.dirname, '../run.js'), ...filters], {
  env: { ...process.env, SOAK_SEED: seed },
  stdio: ['ignore', 'pipe', 'inherit'],
});
const ended = once(tests, 'close');

const totals = new Map();
for await (const line of createInterface(tests.stdout)) {
  console.log(line);
  const [, row, count] = /^ +counted: (.+?): (\d+) \(/.exec(line) ?? [];
  if (row) totals.set(row, (totals.get(row) ?? 0) + Number(count));
}
for (const row of [...totals.keys()].sort()) console.log(`total: ${row}: ${totals.get(row).toLocaleString('en')}`);
const [exitCode] = await ended;
process.exitCode = exitCode ?? 1;
