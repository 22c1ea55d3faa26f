// A plain search by name is typed many times a day, and loading the rest of `find` would add a tenth to its time. So the
// build also makes a bundle of `find` without conditions, sorting and the detailed formats.

const PLAIN_FLAG =
  /^-[isbFgc0tn]+\d*$|^--(in|type|exclude|limit|count|null|basename|glob|fixed-strings|ignore-case|ignore-accents|case-sensitive)(=|$)/;

/** Whether that bundle can serve these arguments. It is no fault to say no, so a new flag needs no change here. */
export function isPlainFind(argv: string[]): boolean {
  const mayNameFolder = argv.some((arg) => /^--in(=|$)/.test(arg)) && argv.some((arg) => arg.includes(':'));
  return !mayNameFolder && argv.every((arg) => !arg.startsWith('-') || PLAIN_FLAG.test(arg));
}
