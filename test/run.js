// usage: node test/run.js [--quick] [FILTER...]
// Runs each test file in a process of its own, and adds up the counts. A filter picks the files whose paths hold it.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { bundleTest, withSourcePlaces } from './support/bundle-test.js';
import { IS_SOAK } from './support/soak.js';

const ROOT = join(import.meta.dirname, '..');
const FILE_TIMEOUT_MS = (IS_SOAK ? 240 : 15) * 60_000;

/** `--quick` runs the files whose paths start with one of these. They must need no system package, mount or root. */
const QUICK = [
  'test/base/',
  'test/cli/commands.',
  'test/formats/catalog-export/',
  'test/formats/catcli/',
  'test/formats/entry-record.',
  'test/formats/facets/',
  'test/formats/ignore-file.',
  'test/formats/peek/',
  'test/formats/playlists/',
  'test/formats/rust-regex/',
  'test/fs/views/playlist/naming.',
  'test/indexers/catalog/merge.',
  'test/manifests/load.',
  'test/reconciler/back-off.',
  'test/reconciler/parts/',
  'test/reconciler/plan.',
  'test/reports/',
  'test/search/',
  'test/store/snapshot/',
];

/** These hold the longest files. They start first, so that no lane is left to run one alone at the end. */
const SLOW = [
  'test/e2e/web-page.',
  'test/e2e/soak.',
  'test/faults/apply-kills.',
  'test/faults/media-kills.',
  'test/faults/service-kills.',
  'test/faults/update-kills.',
  'test/faults/live-storm.',
  'test/faults/',
  'test/guides/',
  'test/init/',
  'test/e2e/',
  'test/fs/',
  'test/server/',
  'test/workers/',
  'test/indexers/',
  'test/store/',
  'test/search/',
];

function slowFirst(files) {
  const slow = SLOW.flatMap((start) => files.filter((file) => file.startsWith(start)));
  return new Set([...slow, ...files]);
}

function chosenFiles(args) {
  const filters = args.filter((arg) => arg !== '--quick');
  const files = fs
    .readdirSync(import.meta.dirname, { recursive: true })
    .map((file) => join('test', file))
    .filter((file) => file.endsWith('.test.js'))
    .sort();
  const matching = files.filter((file) => filters.length === 0 || filters.some((filter) => file.includes(filter)));
  if (!args.includes('--quick')) return matching;
  const unused = QUICK.find((start) => !files.some((file) => file.startsWith(start)));
  if (unused) throw new Error(`QUICK in test/run.js names ${unused}, which matches no test file`);
  return matching.filter((file) => QUICK.some((start) => file.startsWith(start)));
}

async function runFile(file) {
  const bundle = join(ROOT, 'build/bundled', file);
  try {
    await bundleTest(ROOT, file, bundle);
  } catch (error) {
    return { output: error.message, exitCode: 1 };
  }
  const child = spawn(process.execPath, [bundle], {
    cwd: ROOT,
    env: { ...process.env, NO_COLOR: '1', NODE_EXTRA_CA_CERTS: undefined },
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: FILE_TIMEOUT_MS,
    killSignal: 'SIGKILL',
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const exitCode = await new Promise((resolve) => child.on('close', resolve));
  return { output: exitCode === 0 ? output : withSourcePlaces(output, bundle), exitCode };
}

/** Reads the summary that uvu prints. */
function countsOf({ output, exitCode }) {
  const count = (label) => Number(new RegExp(`^ +${label}: +(\\d+)`, 'm').exec(output)?.[1] ?? 0);
  const [total, passed, skipped] = ['Total', 'Passed', 'Skipped'].map(count);
  // A file that crashes, hangs or forgets `test.run()` counts as a failure too.
  const ranNothing = total + skipped === 0 && !process.env.ONLY;
  const isBroken = exitCode !== 0 || ranNothing;
  return { passed, skipped, failed: Math.max(total - passed, isBroken ? 1 : 0) };
}

const totals = { passed: 0, failed: 0, skipped: 0 };

async function runAndReport(file) {
  const started = performance.now();
  const result = await runFile(file);
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  const counts = countsOf(result);
  for (const key of Object.keys(totals)) totals[key] += counts[key];
  console.log(`${counts.failed ? 'FAIL' : 'ok  '} ${file} (${counts.passed} in ${seconds} s)`);
  for (const line of result.output.split('\n')) {
    if (counts.failed || /^(skipped|counted): /.test(line)) console.log(`     ${line}`);
  }
}

// The lanes share one iterator, so each file runs once.
const queue = slowFirst(chosenFiles(process.argv.slice(2))).values();
// A test often waits for a timer or a disk, so it takes over two lanes to keep a core busy.
const laneCount = Number(process.env.TEST_JOBS) || Math.min(5, 2 * availableParallelism() + 1);
const lanes = Array.from({ length: laneCount }, async () => {
  for (const file of queue) await runAndReport(file);
});
await Promise.all(lanes);
console.log(`${totals.passed} passed, ${totals.failed} failed${totals.skipped ? `, ${totals.skipped} skipped` : ''}`);
process.exitCode = totals.failed > 0 || totals.passed === 0 ? 1 : 0;
