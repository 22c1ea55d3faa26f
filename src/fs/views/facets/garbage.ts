/** How far the heap may grow between two collections. */
const SLACK_BYTES = 3 * 1024 * 1024;

let floor = process.memoryUsage().heapUsed;
let collect: (() => void) | undefined;

/**
 * Call after work that leaves much behind. V8 would let 40 MB of old listings pile up before it looked, which is a tenth
 * of a MiSTer's memory. A small library never gets as far as a collection.
 */
export function dropGarbage(): void {
  const { heapUsed } = process.memoryUsage();
  floor = Math.min(floor, heapUsed);
  if (heapUsed - floor < SLACK_BYTES) return;
  if (!collect) {
    process.getBuiltinModule('node:v8').setFlagsFromString('--expose-gc --optimize-for-size');
    collect = process.getBuiltinModule('node:vm').runInNewContext('gc') as () => void;
  }
  collect();
  floor = process.memoryUsage().heapUsed;
}
