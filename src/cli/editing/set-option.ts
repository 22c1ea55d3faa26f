export const SET = {
  set: {
    value: 'KEY=VALUE',
    multiple: true,
    help: 'any other field of the spec, such as query.type=audio; repeat it for a list',
  },
} as const;
