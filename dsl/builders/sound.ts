/**
 * A path, a URL, or a list of them to play in turn.
 * @ignore
 */
export type SoundInput = string | URL | readonly (string | URL)[];

/** The sound as plain data, which is yet to be checked. */
export function soundOf(sound: unknown): unknown {
  const plain = (one: unknown) => one instanceof URL ? one.href : one;
  return Array.isArray(sound) ? sound.map(plain) : plain(sound);
}
