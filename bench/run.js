// npm run bench -- [--runs N] [--names N] [--json FILE] [--list] [ROW…]
// A row is a file in rows/ whose default export is { peers?, optional?, run(bench) }: see bench.js.
import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { register } from 'tsx/esm/api';
import { installPeers } from './peers.js';
import { lineOf, tableOf } from './table.js';

register();

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: 'string' },
    names: { type: 'string', default: '1000000' },
    json: { type: 'string' },
    list: { type: 'boolean' },
    'no-build': { type: 'boolean' },
  },
});

const rows = new Map();
for (const file of fs.readdirSync(join(import.meta.dirname, 'rows')).sort()) {
  rows.set(basename(file, '.js'), (await import(`./rows/${file}`)).default);
}
const unknown = positionals.find((name) => !rows.has(name));
if (values.list || unknown) {
  if (unknown) console.error(`There is no row "${unknown}". The rows are:`);
  for (const [name, { optional }] of rows) console.log(optional ? `${name} (only when named)` : name);
  process.exit(unknown ? 2 : 0);
}

const chosen = positionals.length > 0 ? positionals : [...rows.keys()].filter((name) => !rows.get(name).optional);
installPeers(Object.assign({ time: 'time' }, ...chosen.map((name) => rows.get(name).peers)));
if (!values['no-build']) {
  execFileSync(process.execPath, ['scripts/build.js'], { cwd: join(import.meta.dirname, '..'), stdio: 'inherit' });
}

const results = [];
// A row that is interrupted clears up after itself, and is waited for.
process.on('SIGINT', () => (process.exitCode = 130));
for (const name of chosen) {
  console.error(name);
  const settings = { name, runs: values.runs && Number(values.runs), names: Number(values.names) };
  const row = fork(join(import.meta.dirname, 'run-row.js'), [JSON.stringify(settings)]);
  row.on('message', (result) => {
    results.push(result);
    console.error(`  ${lineOf(result)}`);
  });
  const [code] = await once(row, 'close');
  if (process.exitCode === 130) break;
  if (code !== 0) process.exitCode = 1;
}

const machine = `${os.availableParallelism()} × ${os.cpus()[0]?.model}, Linux ${os.release()}, Node ${process.version}`;
console.log(`\n${tableOf(results)}\n\n${machine}; load ${os.loadavg()[0].toFixed(1)}; warm caches.`);
if (values.json) fs.writeFileSync(values.json, `${JSON.stringify({ machine, results }, undefined, 2)}\n`);
