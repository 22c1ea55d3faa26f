// Cross-compiles with zig, for the MiSTer's zip and for the packages. serialport brings binaries of its own.
import fs from 'node:fs';
import { join } from 'node:path';
import { FLAGS, includeFolders, PROGRAM_FLAGS, sourceFiles, sourceText } from '../build/native/compile.js';
import { cached } from './cache.js';
import { readPackage } from './packages.js';
import { Refusal, requireTools, runTool } from './tools.js';

const LOCATE_SOURCE = join(import.meta.dirname, '../../native/locate/alcove-locate.c');

const flagsFor = (target) => [...target.flags, '-fPIC', '-D_FILE_OFFSET_BITS=64', '-g0'];

/** Node-API's headers are the same for every processor, so those of the Node that runs this will do. */
function headerFolder(file) {
  const folder = includeFolders().find((path) => fs.existsSync(join(path, file)));
  if (!folder) throw new Refusal(`the header ${file} was not found. Node's are in the Debian package libnode-dev.`);
  return `-I${folder}`;
}

/** Alcove's own addon, from native/. */
export async function buildOwnAddon(target) {
  const flags = [...flagsFor(target), ...FLAGS, '-s'];
  const folder = await cached('alcove', [flags, sourceText()], async (cwd) => {
    requireTools('zig');
    console.error(`Compiling Alcove's addon for ${target.arch}`);
    const headers = ['node_api.h', 'uv.h'].map(headerFolder);
    await runTool('zig', ['cc', ...flags, ...headers, ...sourceFiles(), '-o', 'addon.node'], { cwd });
  });
  return join(folder, 'addon.node');
}

export async function buildLocate(target) {
  const flags = [...flagsFor(target), ...PROGRAM_FLAGS, '-pie'];
  const folder = await cached('locate', [flags, fs.readFileSync(LOCATE_SOURCE, 'utf8')], async (cwd) => {
    requireTools('zig');
    console.error(`Compiling alcove-locate for ${target.arch}`);
    await runTool('zig', ['cc', ...flags, LOCATE_SOURCE, '-o', 'alcove-locate'], { cwd });
  });
  return join(folder, 'alcove-locate');
}

/** The addon of the package sqlite3, which is installed in the folder `modules`. */
export async function buildSqliteAddon(target, modules) {
  const home = join(modules, 'sqlite3');
  const gyp = fs.readFileSync(join(home, 'deps/sqlite3.gyp'), 'utf8');
  const defines = new Set(gyp.match(/(?<=')(SQLITE_(ENABLE|THREADSAFE)|HAVE_|_REENTRANT)[\w=]*(?=')/g));
  const flags = [...flagsFor(target), '-O2', ...[...defines].map((define) => `-D${define}`)];
  const folder = await cached('sqlite3', [flags, readPackage(home).version], async (cwd) => {
    requireTools('zig', 'tar');
    console.error(`Compiling SQLite and its addon for ${target.arch}, which takes a few minutes`);
    const archive = fs.readdirSync(join(home, 'deps')).find((name) => name.endsWith('.tar.gz'));
    await runTool('tar', ['-xzf', join(home, 'deps', archive), '--strip-components=1'], { cwd });
    await runTool('zig', ['cc', ...flags, '-c', 'sqlite3.c', '-o', 'sqlite3.o'], { cwd });
    const sources = fs.readdirSync(join(home, 'src')).filter((name) => name.endsWith('.cc'));
    const addon = [
      ...['-std=c++17', '-DNAPI_VERSION=6', '-DNAPI_DISABLE_CPP_EXCEPTIONS', '-shared', '-s'],
      ...['-I.', headerFolder('node_api.h'), `-I${join(modules, 'node-addon-api')}`],
      ...sources.map((name) => join(home, 'src', name)),
    ];
    await runTool('zig', ['c++', ...flags, ...addon, 'sqlite3.o', '-o', 'addon.node'], { cwd });
  });
  return join(folder, 'addon.node');
}
