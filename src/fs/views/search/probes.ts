/** What file managers, Windows, macOS, shells and git look for in any folder that they come to. */
const IN_ANY_FOLDER =
  /^(\.(hidden|directory|ds_store|localized|git|gitignore|ignore|hg|svn|bzr|jj|envrc|nomedia|trash.*|_.*)|desktop\.ini|thumbs\.db|folder\.(jpg|gif|png)|cachedir\.tag)$/i;
const AT_A_DISK_ROOT =
  /^(autorun(\.(inf|exe|sh))?|autostart|\$recycle\.bin|recycler|system volume information|lost\+found|backups\.backupdb|icon\r)$/i;

/** Only in capitals: `pictures` and `head` are things that people search for. */
const IN_CAPITALS = /^(HEAD|CVS|DCIM|PICTURES|BDMV|BDAV|AUDIO_TS|VIDEO_TS|HVDVD_TS|S?VCD|MPEG2|MPEGAV)$/;

/** Whether a name in the mount's own folder is a program's probe, not a search. `.*x` and `.flac live` are searches. */
export function isProbeAtRoot(name: string): boolean {
  return /^\.[\w.-]*$/.test(name) || AT_A_DISK_ROOT.test(name) || isProbe(name);
}

/** The same inside a search's folder, where `.bashrc` may well be a match. */
export function isProbe(name: string): boolean {
  return IN_ANY_FOLDER.test(name) || IN_CAPITALS.test(name);
}
