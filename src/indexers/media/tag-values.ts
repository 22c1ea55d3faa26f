// Values that media files spell in many ways.

const DATE = /(\d{4})[-:/](\d\d)[-:/](\d\d)(?:[T ]+(\d\d):(\d\d)(?::(\d\d))?)?/;

/** A time as it was written, without its zone. Undefined for the zeros and blanks of a camera whose clock was not set. */
export function takenFrom(text: unknown): string | undefined {
  const match = typeof text === 'string' ? DATE.exec(text) : null;
  if (!match) return undefined;
  const [, year, month, day, hour = '00', minute = '00', second = '00'] = match;
  const taken = `${year}-${month}-${day}T${hour}:${minute}:${second}`;
  return year === '0000' || Number.isNaN(Date.parse(taken)) ? undefined : taken;
}

/** `Apple iPhone 13`, but `Canon EOS 40D` and `NIKON D70`, whose models name their makers already. */
export function cameraFrom(make: string | undefined, model: string | undefined): string | undefined {
  const maker = make?.trim().split(/[\s,]/)[0];
  const name = model?.trim();
  if (!maker || !name) return name || make;
  const namesMaker = make?.split(/[\s,]+/).some((word) => word && name.toLowerCase().startsWith(word.toLowerCase()));
  return namesMaker ? name : `${maker} ${name}`;
}

export function yearFrom(date: string | undefined): number | undefined {
  return Number(/\d{4}/.exec(date ?? '')?.[0]) || undefined;
}
