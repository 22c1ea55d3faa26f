// Values that are well written as YAML, but can never match anything.
import { isWithin } from '../../base/bytes.ts';
import { fromManifestFolder, ignoreRootsOf, pathsBelow, type RuleOrigin, splitSign } from '../ignore-paths.ts';
import type { Resource } from '../resource.ts';
import type { Doubt } from './list-syntax.ts';

/** Where desktops mount disks. */
const MOUNT_PLACE = /^\/(?:media|mnt|run\/media|Volumes)\/[^/]+\/./;

/** `field` is the name of the list that holds the value. */
export function doubtAboutMeaning(
  field: string,
  value: string,
  resource: Resource,
  origin: RuleOrigin,
): Doubt | undefined {
  if (field === 'ignore') return doubtAboutRulePath(value, resource, origin) ?? doubtAboutRuleSyntax(value);
  if (field === 'sidecars') return doubtAboutSidecar(value);
  if (field === 'ignoreFiles' && /[/*]/.test(value)) {
    return {
      message: 'is no plain name, so no file is read',
      remedy: 'Give the name that the file has in each folder, such as .ignore.',
    };
  }
  if (field === 'extensions' && /[\s,;|/*?]/.test(value.replace(/^\*\./, ''))) {
    return {
      message: 'is read as one ending, letter for letter',
      remedy: 'List the endings, as in [cr2, nef], or use `pattern`.',
    };
  }
  if (field === 'hosts' && /[\s,;|]/.test(value)) {
    return { message: 'is no host name, so it picks no machine', remedy: 'List the names, as in [desk, laptop].' };
  }
  return undefined;
}

function doubtAboutSidecar(pattern: string): Doubt | undefined {
  if (pattern.includes('/')) {
    return {
      message: "has a slash, but is matched only against the names in a track's own folder",
      remedy: 'Write a name, as in cover.*, or list the file under `files`.',
    };
  }
  if (/\{[^{}]*,[^{}]*\}|\.\w*\[\w+\]/.test(pattern)) {
    return { message: 'has brackets, but only * and ? are wildcards here', remedy: 'Write a pattern for each choice.' };
  }
  if (/^\.[a-z\d]{3,4}$/i.test(pattern)) {
    return { message: 'matches only a hidden file of just that name', remedy: `For an ending, write '*${pattern}'.` };
  }
  return undefined;
}

function doubtAboutRulePath(rule: string, resource: Resource, origin: RuleOrigin): Doubt | undefined {
  const [, path] = splitSign(rule);
  const { home } = origin;
  const roots = ignoreRootsOf(resource);
  if (roots.some((root) => pathsBelow(root, path, home).length > 0)) return undefined;
  if (fromManifestFolder(rule, roots, origin).length > 0) return undefined;

  // Any other path from `/` is a sound rule that counts from the root: a backup disk may well hold a /home.
  const isInHome = (each: string): boolean => home !== '/' && isWithin(each, home);
  const isLocal = roots.length > 0 ? isInHome(path) && roots.every(isInHome) : MOUNT_PLACE.test(path);
  if (!isLocal && !/^(?:~|\.\.?)$|^(?:~|\.\.)\/|^\.\/$/.test(path)) return undefined;
  if (roots.length === 0) {
    return {
      message: 'is a path on this machine, but the manifest does not say where the scanned folder is',
      remedy: 'Write it from the top of that folder, as in /private.',
    };
  }
  return {
    message: `does not lie below ${roots.length === 1 ? roots.join('') : 'any of dirs'}, so it matches nothing`,
    remedy: 'Correct the path, or take the rule out.',
  };
}

function doubtAboutRuleSyntax(rule: string): Doubt | undefined {
  const [, path] = splitSign(rule);
  if (/^\$\{?[A-Z_]+\}?\/./.test(path) && !path.startsWith('$RECYCLE')) {
    return {
      message: 'starts with a variable, and variables are not expanded',
      remedy: 'Write ~ for your home folder.',
    };
  }
  if (/^#[^\s#]\S*$/.test(rule)) {
    return { message: 'starts with #, so it is a comment', remedy: `For a name, write '\\${rule}'.` };
  }
  if (/\{[^{}]*,[^{}]*\}/.test(path)) {
    return {
      message: 'has braces, which `.gitignore` syntax reads as plain text',
      remedy: 'Write a rule for each choice.',
    };
  }
  if (/^\^|\\\.\w+\$$|^\.\*\\\./.test(path)) {
    return {
      message: 'looks like a regex, but is read in `.gitignore` syntax',
      remedy: "Write a wildcard, as in '*.tmp'.",
    };
  }
  if (/(?<!\\)\\[\p{L}\p{N}]|(?<!\\)\\$/u.test(path)) {
    return { message: 'has a backslash, which does not part folders', remedy: 'Write / between folders.' };
  }
  return undefined;
}
