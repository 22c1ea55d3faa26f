// The npm tarball: one file for all three processors. npm fetches only sharp's binaries, and can do without them.
import { join } from 'node:path';
import { readPackage } from '../cross/packages.js';
import { TARGETS } from '../cross/targets.js';
import { runTool } from '../cross/tools.js';
import { jsonFile, nativeFiles, portableFiles, writeTree, writeWhole } from './tree.js';

/** Returns the path of the tarball. */
export async function writeTarball({ root, staging, output }) {
  const tree = portableFiles(root);
  for (const target of TARGETS) {
    for (const [name, source] of await nativeFiles(root, target, `alcove-locate-${target.arch}`))
      tree.set(name, source);
  }
  tree.set('dist/bin/alcove-locate', join(root, 'native/locate/choose-locate.sh'));

  const description = JSON.parse(tree.get('package.json'));
  const sharpBinaries = readPackage(join(root, 'node_modules/sharp')).optionalDependencies;
  const sharpNames = TARGETS.map(({ arch }) => `@img/sharp-linux-${arch}`);
  const forNpm = {
    // With these two, npm refuses a machine on which the binaries would not load.
    cpu: TARGETS.map(({ arch }) => arch),
    libc: ['glibc'],
    bundleDependencies: Object.keys(description.dependencies),
    optionalDependencies: Object.fromEntries(sharpNames.map((name) => [name, sharpBinaries[name]])),
  };
  tree.set('package.json', jsonFile({ ...description, ...forNpm }));

  writeTree(join(staging, 'package'), tree);
  const flags = ['--sort=name', '--owner=0', '--group=0', '--numeric-owner', '-C', staging];
  const file = join(output, `alcove-${description.version}.tgz`);
  return writeWhole(file, (part) => runTool('tar', ['-czf', part, ...flags, 'package']));
}
