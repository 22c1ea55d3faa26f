import { spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { stringify } from 'yaml';
import { fromBytes, fsPath, isWithin, toBytes } from '../../src/base/bytes.ts';
import { readMountTable } from '../../src/base/mount-table.ts';
import { pathsFrom } from '../../src/base/paths.ts';

export const ALCOVE = join(import.meta.dirname, '../../dist/bin/alcove.cjs');

/** The text of a manifest. */
export function manifest(kind, name, spec, metadata = {}) {
  return stringify({ apiVersion: 'alcove/v1', kind, metadata: { name, ...metadata }, spec });
}

/** A scratch folder with a home, a data folder and a runtime folder of its own. Relative paths start there. */
export class Sandbox {
  dir = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'alcove-test-')));
  env = {
    PATH: process.env.PATH,
    HOME: this.path('home'),
    LANG: 'C.UTF-8',
    TZ: 'UTC',
    ALCOVE_HOME: this.path('data'),
    ALCOVE_RUNTIME: this.path('run'),
    ALCOVE_HOST: 'desk',
    ALCOVE_MISTER_ROOT: this.path('mister'),
    // Marks every process that this sandbox starts, detached workers included.
    ALCOVE_TEST_SANDBOX: this.dir,
  };
  paths = pathsFrom(this.env);
  #last = [];

  constructor() {
    fs.mkdirSync(this.env.HOME);
  }

  path(...parts) {
    return resolve(this.dir, ...parts);
  }

  /** Writes a file and its folders, and returns its path. */
  write(path, contents = '') {
    this.mkdir(dirname(path));
    fs.writeFileSync(fsPath(this.path(path)), typeof contents === 'string' ? toBytes(contents) : contents);
    return this.path(path);
  }

  mkdir(path) {
    fs.mkdirSync(fsPath(this.path(path)), { recursive: true });
    return this.path(path);
  }

  /** Writes `manifests/<name>.yaml`. */
  declare(kind, name, spec, metadata) {
    return this.write(`manifests/${name}.yaml`, manifest(kind, name, spec, metadata));
  }

  /** Starts a program. The child gains `output` (so far) and `done`, a promise of `{ code, signal, stdout, stderr, bytes }`. */
  start(program, args = [], { env, input, ...options } = {}) {
    const child = spawn(program, args, { cwd: this.dir, env: { ...this.env, ...env }, ...options });
    const chunks = { stdout: [], stderr: [] };
    for (const name of ['stdout', 'stderr']) child[name]?.on('data', (chunk) => chunks[name].push(chunk));
    child.output = () => {
      const bytes = Buffer.concat(chunks.stdout);
      return { bytes, stdout: fromBytes(bytes), stderr: fromBytes(Buffer.concat(chunks.stderr)) };
    };
    child.done = new Promise((done, fail) => {
      child.on('error', fail).on('close', (code, signal) => done({ code, signal, ...child.output() }));
    });
    child.stdin?.on('error', () => {});
    if (input !== undefined) child.stdin.end(input);
    return child;
  }

  /** Runs a program to its end. It must exit with `code` (default 0), unless that is `'any'`. */
  async run(program, args = [], { code = 0, input = '', ...options } = {}) {
    const result = await this.start(program, args, { input, ...options }).done;
    if (code === 'any' || result.code === code) return result;
    const ending = result.signal ?? result.code;
    throw new Error(
      `${program} ${args.join(' ')} ended with ${ending}, not ${code}\n${result.stdout.slice(-2000)}${result.stderr}`,
    );
  }

  /** Runs the built command. */
  alcove(args, options) {
    return this.run(process.execPath, [ALCOVE, ...args], options);
  }

  async json(args, options) {
    return JSON.parse((await this.alcove([...args, '--json'], options)).stdout);
  }

  /** The lines that the built command prints. */
  async lines(args, options) {
    return (await this.alcove(args, options)).stdout.split('\n').slice(0, -1);
  }

  /** What a shell script prints. It stops at the first command that fails. */
  async sh(script, options) {
    return (await this.run('sh', ['-ec', script], options)).stdout;
  }

  /** The names in a folder, as another process sees them. */
  async list(path) {
    const { stdout } = await this.run('find', [
      this.path(path),
      '-mindepth',
      '1',
      '-maxdepth',
      '1',
      '-printf',
      '%f\\0',
    ]);
    return stdout.split('\0').slice(0, -1).sort();
  }

  /** Asks until `check` gives something true, and returns that. A throw counts as not yet. */
  async until(check, timeout = 20_000) {
    const end = performance.now() + timeout;
    for (;;) {
      const started = performance.now();
      let reason = '';
      try {
        const value = await check();
        if (value) return value;
      } catch (error) {
        reason = `\n${error.message}`;
      }
      if (performance.now() > end) throw new Error(`never came true: ${check}${reason}`);
      // A check that runs a command would otherwise take the processor from what it waits for.
      const took = performance.now() - started;
      await sleep(Math.min(Math.max(took, 25), 250));
    }
  }

  mounts() {
    return readMountTable().filter((mount) => isWithin(mount.path, this.dir));
  }

  /** The ids of the live processes that were started from this sandbox. */
  processes() {
    const isOurs = (pid) => {
      try {
        return fs.readFileSync(`/proc/${pid}/environ`, 'utf8').split('\0').includes(`ALCOVE_TEST_SANDBOX=${this.dir}`);
      } catch {
        return false;
      }
    };
    return fs.readdirSync('/proc').map(Number).filter(Boolean).filter(isOurs);
  }

  /** Adds something to do before the sandbox is cleared. */
  finally(action) {
    this.#last.unshift(action);
  }

  /** Returns whether there were any. */
  #killProcesses() {
    const pids = this.processes();
    if (pids.length > 0) spawnSync('kill', ['-KILL', ...pids.map(String)]);
    return pids.length > 0;
  }

  async clear() {
    try {
      for (const action of this.#last) await action();
    } finally {
      // Twice, since a process may start another as it dies.
      if (this.#killProcesses()) this.#killProcesses();
      const [program, flags] = process.getuid() === 0 ? ['umount', '-lc'] : ['fusermount', '-uz'];
      for (const { path } of this.mounts().reverse())
        spawnSync('xargs', ['-0', program, flags, '--'], { input: toBytes(path) });
      if (this.mounts().length === 0 && spawnSync('rm', ['-rf', this.dir]).status !== 0) {
        spawnSync('chmod', ['-R', 'u+rwx', this.dir]);
        spawnSync('rm', ['-rf', this.dir]);
      }
    }
  }
}
