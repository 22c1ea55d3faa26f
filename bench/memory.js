import fs from 'node:fs';

/** A number in one of a process's files under /proc. */
export function fieldOf(pid, file, name) {
  return Number(new RegExp(`^${name}:\\s*(\\d+)`, 'm').exec(fs.readFileSync(`/proc/${pid}/${file}`, 'utf8'))[1]);
}

/** In bytes: `Pss`, or a field of the process's status such as `VmHWM`. */
export function memoryOf(pid, name) {
  return fieldOf(pid, name === 'Pss' ? 'smaps_rollup' : 'status', name) * 1024;
}
