// The long form of the fault tests: a kill at every step, more kinds of damage, a million files in one folder, and a long
// run of random events. SOAK_SEED, KILLS, WIDE and SOAK_STEPS change the run; arguments pick files, as for `npm test`.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

const env = {
  SOAK_SEED: String(Date.now() % 1_000_000),
  KILLS: 'all',
  WIDE: '1000000',
  SOAK_STEPS: '1000',
  ...process.env,
};
const filters = process.argv.length > 2 ? process.argv.slice(2) : ['test/faults/', 'test/e2e/soak'];

console.log(`SOAK_SEED=${env.SOAK_SEED}`);
const { status } = spawnSync(process.execPath, [join(import.meta.dirname, '../run.js'), ...filters], {
  env,
  stdio: 'inherit',
});
process.exitCode = status ?? 1;
