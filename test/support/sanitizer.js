import { compileAddon, sourceFiles } from '../../scripts/build/native/compile.js';
import { assert } from './test.js';

/** Builds the addon with AddressSanitizer. Gives its path, and the environment in which a process loads it. */
export async function sanitizedAddon(box) {
  const addon = box.path('checked.node');
  const flags = ['-g', '-O1', '-fsanitize=address,undefined', '-fno-sanitize-recover=all'];
  assert.deepEqual(compileAddon(sourceFiles(), addon, flags), {});
  const runtime = (await box.run('cc', ['-print-file-name=libasan.so'])).stdout.trim();
  const preload = box.write(
    'preload.cjs',
    `const { dlopen } = process;
    process.dlopen = (module, file) => dlopen(module, /alcove-\\w+.node$/.test(file) ? ${JSON.stringify(addon)} : file);`,
  );
  // Node itself frees little as it ends.
  return { addon, env: { LD_PRELOAD: runtime, ASAN_OPTIONS: 'detect_leaks=0', NODE_OPTIONS: `--require ${preload}` } };
}
