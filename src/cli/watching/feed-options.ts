import { FILE } from '../reconciling/manifest-option.ts';

export const FEED_OPTIONS = {
  ...FILE,
  git: { value: 'URL', help: 'follow a git repository instead of a folder' },
  ref: { value: 'REF', help: "the branch, tag or full commit id (default: the repository's own default)" },
  path: {
    value: 'PATH',
    help: 'the manifest folder in the repository (default: manifests if it is there, else the top)',
  },
  interval: { value: 'DURATION', help: 'how often to ask the repository (default: 1m)' },
  push: { help: 'commit and push the exports of new scans, and nothing else' },
} as const;
