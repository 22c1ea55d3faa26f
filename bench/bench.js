import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { ALCOVE, Sandbox } from '../test/support/sandbox.js';
import { corpus, singleCopy } from './corpus.js';
import { commandsCpuMs, cpuMs, MEASURABLE_CPU_MS } from './cpu-time.js';

/** Rounds away from the middle, so that few rounds never make a spread look narrow. */
function quantile(values, share) {
  const place = (values.length - 1) * share;
  return values.toSorted((a, b) => a - b)[share < 0.5 ? Math.floor(place) : Math.ceil(place)];
}

const sortedLines = (text) =>
  text
    .split(/[\0\n]/)
    .filter(Boolean)
    .sort();

/**
 * What a row gets: a sandbox as in the tests, and ways to measure. A side is a command line as an array, or a function,
 * which is timed unless it returns its own milliseconds. Commands get the sandbox's bare environment.
 */
export class Bench extends Sandbox {
  /** Node's start-up, as a side. */
  node = [process.execPath, '-e', '0'];
  #options;

  constructor(options) {
    super();
    this.#options = options;
  }

  /** The built command, as a side. */
  command(...args) {
    return [process.execPath, ALCOVE, ...args];
  }

  /** `{ path, entries }` of a cached tree, which a row must leave as it found it. */
  corpus() {
    return corpus(this.#options.names);
  }

  singleCopy() {
    return singleCopy();
  }

  /** Throws unless two commands print the same lines, and some, in any order. Returns how many. */
  async same(...commands) {
    const [ours, theirs] = await Promise.all(
      commands.map(async ([program, ...args]) => sortedLines((await this.run(program, args)).stdout)),
    );
    const at = ours.findIndex((line, nth) => line !== theirs[nth]);
    if (at < 0 && ours.length === theirs.length && ours.length > 0) return ours.length;
    throw new Error(
      `the answers differ: ${ours.length} lines against ${theirs.length}; "${ours[at]}" against "${theirs[at]}"`,
    );
  }

  /**
   * Runs the sides in turn, and records their medians and the middle half of the rounds' ratios. `before(side)` runs
   * untimed before each run, with 'ours' or 'theirs'. `less` is a side whose time is taken off ours.
   * The processor time of two commands is compared too. `serverOf(side)` gives the id of a process that works for that
   * side's command, whose time then counts as well.
   */
  async compare({ work, against, target, ours, theirs, less, before, serverOf, runs = 7 }) {
    const times = { ours: [], theirs: [] };
    const cpuTimes = { ours: [], theirs: [] };
    // This first round warms the caches too.
    await before?.('ours');
    // The memory of `ls` or `dd` would say nothing of the worker behind them.
    const peak = ours[0] === process.execPath ? await this.peakOf(ours) : void (await this.time(ours));
    await before?.('theirs');
    await this.time(theirs);
    for (let round = 0; round < (this.#options.runs || runs); round++) {
      for (const side of round % 2 ? ['theirs', 'ours'] : ['ours', 'theirs']) {
        await before?.(side);
        const server = serverOf?.(side);
        const cpuSoFar = () => commandsCpuMs() + (server ? cpuMs(server) : 0);
        const cpuBefore = cpuSoFar();
        times[side].push(await this.time(side === 'ours' ? ours : theirs));
        cpuTimes[side].push(cpuSoFar() - cpuBefore);
      }
      if (less) times.ours[round] -= await this.time(less);
    }
    const ratios = times.ours.map((time, round) => time / times.theirs[round]);
    const spread = [quantile(ratios, 0.25), quantile(ratios, 0.75)];
    const medians = { ours: quantile(times.ours, 0.5), theirs: quantile(times.theirs, 0.5) };
    const [ourCpu, theirCpu] = [quantile(cpuTimes.ours, 0.5), quantile(cpuTimes.theirs, 0.5)];
    const hasCpu = Array.isArray(ours) && !less && Math.min(ourCpu, theirCpu) >= MEASURABLE_CPU_MS;
    const cpu = hasCpu ? { ours: ourCpu, theirs: theirCpu } : undefined;
    this.report({ work, against, target, unit: 'ms', ...medians, spread, cpu, peak });
  }

  /** Records `{ work, unit: 'ms' | 'bytes', ours, against?, theirs?, target?, peak? }`. Without `theirs`, `target` bounds `ours`. */
  report(result) {
    this.#options.record(result);
  }

  /** One run, in milliseconds. Output goes to a file, since some programs do less for /dev/null. */
  async time(side) {
    const output = fs.openSync(this.path('output'), 'w');
    try {
      const start = performance.now();
      if (!Array.isArray(side)) {
        const own = await side();
        return typeof own === 'number' ? own : performance.now() - start;
      }
      const result = spawnSync(side[0], side.slice(1), {
        cwd: this.dir,
        env: this.env,
        stdio: ['ignore', output, 'pipe'],
      });
      if (result.status !== 0) throw new Error(`${side.join(' ')} failed: ${result.error?.message ?? result.stderr}`);
      return performance.now() - start;
    } finally {
      fs.closeSync(output);
    }
  }

  /** The peak resident bytes of a command and its jobs together. Pages that they share count twice. */
  async peakOf(command) {
    const options = { cwd: this.dir, env: this.env, stdio: 'ignore' };
    const child = spawn('time', ['-f', '%M', '-o', this.path('peak'), ...command], options);
    let peak = 0;
    const sampling = setInterval(() => (peak = Math.max(peak, residentBelow(child.pid))), 10);
    const [code] = await once(child, 'close').finally(() => clearInterval(sampling));
    if (code !== 0) throw new Error(`${command.join(' ')} ended with ${code}`);
    return Math.max(peak, Number(fs.readFileSync(this.path('peak'), 'utf8'))) * 1024;
  }
}

/** In KiB. */
function residentBelow(pid) {
  try {
    const children = fs.readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
    const peakOf = (child) => Number(/VmHWM:\s*(\d+)/.exec(fs.readFileSync(`/proc/${child}/status`, 'utf8'))?.[1] ?? 0);
    return children.reduce((sum, child) => sum + peakOf(child) + residentBelow(child), 0);
  } catch {
    return 0;
  }
}
