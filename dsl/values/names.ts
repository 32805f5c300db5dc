/**
 * The keys that users write, and GStreamer's names for properties and caps fields.
 * @module
 */

/**
 * The name that a key stands for: `speedPreset` is `speed-preset`. A key with a dash, an
 * underscore or a leading capital is already a name, and so is what follows a leading dot. In
 * `child::property`, only the property is turned.
 */
export function propertyName(key: string): string {
  if (key.startsWith(".")) return key.slice(1);
  const start = key.lastIndexOf(":") + 1;
  const name = key.slice(start);
  if (!/^[a-z][A-Za-z0-9]*$/.test(name)) return key;
  return key.slice(0, start) + name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}

/** The key that is nearest to `name` as it stands: itself, or with a dot if it would be turned. */
export function literalKey(name: string): string {
  return propertyName(name) === name && name !== "__proto__" ? name : `.${name}`;
}

/** The key for `name` in a script: camelCase where that comes back whole. */
export function scriptKey(name: string): string {
  const camel = name.replace(/-([a-z])/g, (_, letter: string) => letter.toUpperCase());
  return camel !== name && propertyName(camel) === name ? camel : literalKey(name);
}
