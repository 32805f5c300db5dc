/**
 * Turns a camelCase key into GStreamer's name for a property or a caps field: `speedPreset` is
 * `speed-preset`. A key with a dash, an underscore or a leading capital is already such a name.
 * In `child::property`, only the property is turned.
 */
export function propertyName(key: string): string {
  const start = key.lastIndexOf(":") + 1;
  const name = key.slice(start);
  if (!/^[a-z][A-Za-z0-9]*$/.test(name)) return key;
  return key.slice(0, start) + name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}
