/** After this long, the optimiser's work begins to pay. */
const BRIEF_MS = 1000;

/**
 * Keeps V8's optimiser off while the process is young. In a run of a fifth of a second it would use a third of the
 * processor time, for code that is finished before it is ready.
 */
export function expectBriefRun(): void {
  // Node's own modules lose their stored bytecode once a flag has changed, so those that a pass uses are loaded first.
  for (const name of ['child_process', 'crypto']) process.getBuiltinModule(name);
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  setFlagsFromString('--no-opt');
  setTimeout(setFlagsFromString, BRIEF_MS, '--opt').unref();
}
