import fs from 'node:fs';

/** Fills `tree` in the sandbox with what trips walkers up, and returns its path. */
export async function extremeTree(box) {
  for (const name of [
    'a/x',
    'a b',
    'a.b/new\nline',
    'caf\udce9/\udcff',
    '\ufffd',
    '💿',
    '\uff5e',
    'n'.repeat(255),
    'é'.repeat(127),
  ]) {
    box.write(`tree/${name}`, name);
  }
  fs.symlinkSync('.', box.path('tree/loop'));
  fs.symlinkSync('self', box.path('tree/self'));
  fs.truncateSync(box.write('tree/sparse'), 2 ** 40);
  const script = `mkfifo fifo; touch -d '1960-01-01 00:00:00.25' old; touch -d '2100-01-01 00:00:00.123456789' late
    name=$(printf 'd%.0s' $(seq 200)); for n in $(seq 45); do mkdir $name; cd -P $name; touch file; done`;
  await box.run('bash', ['-ec', script], { cwd: box.path('tree') });
  return box.path('tree');
}
