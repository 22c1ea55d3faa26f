// Runs one row for run.js, and sends it the results. Each row has a process of its own, because a process that earlier
// rows have made large takes many milliseconds to start a command, and those would count in every time.
import { register } from 'tsx/esm/api';

register();
const { name, runs, names } = JSON.parse(process.argv[2]);
const { Bench } = await import('./bench.js');
const { default: row } = await import(`./rows/${name}.js`);

const bench = new Bench({ runs, names, record: (result) => process.send(result) });
process.once('SIGINT', () => bench.clear().finally(() => process.exit(130)));
try {
  await row.run(bench);
} catch (error) {
  console.error(`  failed: ${error.message}`);
  process.exitCode = 1;
} finally {
  await bench.clear();
}
