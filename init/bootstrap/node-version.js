/**
 * Ends the process with a clear message if this Node can't run Alcove. The bundles load ES modules with `require`, which
 * Node can do from 20.19 and from 22.12, and never in 21. This is the range of `engines` in package.json.
 *
 * The build copies this function to the top of the `alcove` command. So it uses nothing else, and no syntax that an old
 * Node would stumble on.
 */
export function refuseUnsupportedNode(process) {
  const version = process.versions.node;
  const [major, minor] = version.split('.').map(Number);
  if (major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19)) return;
  process.stderr.write(
    `Alcove needs Node 22.12 or later, or 20.19 or later in the 20 series. This is ${version}.\n` +
      `  Install a newer one (https://nodejs.org/en/download), and put it before ${process.execPath} in PATH.\n`,
  );
  process.exit(1);
}
