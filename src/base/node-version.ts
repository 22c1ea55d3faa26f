import type { Problem } from './error.ts';

/**
 * Alcove's bundles load ES modules with `require`. Node can do that from 20.19 and from 22.12, and never in 21.
 * `engines` in package.json and init/bootstrap/node-version.js state the same range.
 */
export function nodeVersionProblem(version: string = process.versions.node): Problem | undefined {
  const [major = 0, minor = 0] = version.split('.').map(Number);
  const isSupported = major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19);
  if (isSupported) return undefined;
  return {
    code: 'refused',
    message: `Alcove does not run on Node ${version}`,
    remedy: 'Install Node 22.12 or later. Node 20 works too, from 20.19.',
  };
}
