export const FILE = {
  file: {
    short: 'f',
    value: 'PATH',
    help: 'the manifest folder or file (default: ./manifests, else the one given to init, else . if init made it)',
  },
} as const;

export const JSON_OUTPUT = { json: { help: 'print the result as JSON' } } as const;

export const OVERRIDES = {
  force: { help: 'prune even if the manifests are missing or declare nothing' },
  adopt: { help: 'take over names that another manifest folder owns' },
} as const;
