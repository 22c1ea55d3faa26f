import fs from 'node:fs';

/** Linux counts processor time in hundredths of a second, so less than this is not worth comparing. */
export const MEASURABLE_CPU_MS = 50;
const TICK_MS = 10;

/** The numbers of two fields in /proc/PID/stat. Each is of user time, and the next is of system time. */
const OWN_TIME = 14;
const ENDED_CHILDREN_TIME = 16;

function timeAt(pid, field) {
  const text = fs.readFileSync(`/proc/${pid}/stat`, 'utf8');
  const fields = text.slice(text.lastIndexOf(')') + 2).split(' ');
  return (Number(fields[field - 3]) + Number(fields[field - 2])) * TICK_MS;
}

/** The processor time that a running process has used. */
export const cpuMs = (pid) => timeAt(pid, OWN_TIME);

/** The processor time of all the commands that this process has run to their end. */
export const commandsCpuMs = () => timeAt('self', ENDED_CHILDREN_TIME);
