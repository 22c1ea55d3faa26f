import fs from 'node:fs';
import { Refusal, runTool } from '../../../scripts/cross/tools.js';

/** The newest symbol versions that the board's libraries have. */
const NEWEST = { GLIBC: '2.31', GLIBCXX: '3.4.28', CXXABI: '1.3.12' };

/** The libraries that are on the board, and the one that the zip brings. */
const LIBRARIES = /^(ld-linux-armhf|lib(c|m|dl|rt|util|pthread|atomic|gcc_s|stdc\+\+))\.so\.\d$/;

function isElf(path) {
  const start = Buffer.alloc(4);
  const fd = fs.openSync(path, 'r');
  fs.readSync(fd, start);
  fs.closeSync(fd);
  return start.toString('latin1') === '\x7fELF';
}

/** Why the board could not load a binary, from what `readelf -h -d -V` says of it. */
export function faultsIn(report) {
  const machine = /Machine:\s+(.+)/.exec(report)?.[1];
  if (machine !== 'ARM') return [`is for ${machine}, not for 32-bit ARM`];
  const faults = /Flags:.*hard-float/.test(report) ? [] : ['is not for the hard-float ABI'];
  for (const [, family, version] of report.matchAll(/Name: ([A-Z]+)_([\d.]+)/g)) {
    const newest = NEWEST[family];
    if (newest && version.localeCompare(newest, 'en', { numeric: true }) > 0) {
      faults.push(`needs ${family}_${version}, and the board has ${newest}`);
    }
  }
  for (const [, library] of report.matchAll(/\(NEEDED\).*\[(.+)\]/g)) {
    if (!LIBRARIES.test(library)) faults.push(`needs ${library}, which the board lacks`);
  }
  return [...new Set(faults)];
}

/** `files` maps names in the zip to paths. Returns the names of the binaries among them. */
export async function checkBinaries(files) {
  const binaries = [...files].filter(([, source]) => typeof source === 'string' && isElf(source));
  const faults = [];
  for (const [name, path] of binaries) {
    const report = await runTool('readelf', ['-W', '-h', '-d', '-V', '--', path]);
    faults.push(...faultsIn(report).map((fault) => `${name} ${fault}`));
  }
  if (faults.length > 0) throw new Refusal(`this would not run on a MiSTer:\n  ${faults.join('\n  ')}`);
  return binaries.map(([name]) => name);
}
