// Runs each test file in a process of its own, and adds up the counts. Arguments pick the files whose paths hold them.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

const FILE_TIMEOUT_MS = (process.env.SOAK_SEED ? 240 : 15) * 60_000;

const filters = process.argv.slice(2);
const files = fs
  .readdirSync(import.meta.dirname, { recursive: true })
  .map((file) => join('test', file))
  .filter(
    (file) => file.endsWith('.test.js') && (filters.length === 0 || filters.some((filter) => file.includes(filter))),
  )
  .sort();
const totals = { passed: 0, failed: 0, skipped: 0 };

async function runFile(file) {
  const started = performance.now();
  const child = spawn(process.execPath, ['--import', 'tsx', file], {
    cwd: join(import.meta.dirname, '..'),
    env: { ...process.env, NO_COLOR: '1', NODE_EXTRA_CA_CERTS: undefined },
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: FILE_TIMEOUT_MS,
    killSignal: 'SIGKILL',
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const code = await new Promise((resolve) => child.on('close', resolve));
  const count = (label) => Number(new RegExp(`^ +${label}: +(\\d+)`, 'm').exec(output)?.[1] ?? 0);
  const [total, passed, skipped] = ['Total', 'Passed', 'Skipped'].map(count);
  // A file that crashes, hangs or forgets `test.run()` counts as a failure too.
  const broken = code !== 0 || (total + skipped === 0 && !process.env.ONLY);
  const failed = Math.max(total - passed, broken ? 1 : 0);
  Object.assign(totals, {
    passed: totals.passed + passed,
    failed: totals.failed + failed,
    skipped: totals.skipped + skipped,
  });
  console.log(
    `${failed ? 'FAIL' : 'ok  '} ${file} (${passed} in ${((performance.now() - started) / 1000).toFixed(1)} s)`,
  );
  for (const line of output.split('\n')) if (failed || /^(skipped|counted): /.test(line)) console.log(`     ${line}`);
}

const queue = files.values();
const lanes = Array.from({ length: Number(process.env.TEST_JOBS) || Math.min(4, availableParallelism()) }, async () => {
  for (const file of queue) await runFile(file);
});
await Promise.all(lanes);
console.log(`${totals.passed} passed, ${totals.failed} failed${totals.skipped ? `, ${totals.skipped} skipped` : ''}`);
process.exitCode = totals.failed > 0 || totals.passed === 0 ? 1 : 0;
