/** Sets a variable of the test's own process until the test ends. Commands get `box.env` instead. */
export function setProcessEnv(box, name, value) {
  const before = process.env[name];
  box.finally(() => {
    if (before === undefined) delete process.env[name];
    else process.env[name] = before;
  });
  process.env[name] = value;
}
