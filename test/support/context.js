/** What an operation of `src/app` is given when it runs in a sandbox. By default its events are dropped. */
export function contextOf(box, { signal = new AbortController().signal, emit = () => {} } = {}) {
  return { paths: box.paths, cwd: box.dir, signal, emit };
}
