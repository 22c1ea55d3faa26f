/**
 * Alcove's bundles load ES modules with `require`. Node can do that from 20.19 and from 22.12, and never in 21.
 * This is the range of `engines` in package.json, which `alcove doctor` reads.
 */
export function isSupportedNode(version) {
  const [major, minor] = version.split('.').map(Number);
  return major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19);
}
