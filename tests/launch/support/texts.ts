import fc from "fast-check";

/** Strings that each trip one of GStreamer's or the shell's passes. */
export const AWKWARD_TEXTS: readonly string[] = [
  ...["", " ", "NULL", '"NULL"', "null", '"', '""', '"a"', '"a', 'a"', "'", "'a b'", "a' b='c"],
  ...["\\", "\\\\", "a\\", 'a\\"', "\\ ", "\\101", "a b", " a ", "a\nb", "\r\n", "\t", "\ufeffa"],
  ...["!", "a ! fakesink", '" ! fakesink name="', ":", ";", "(", ")", "=", "=a", "a=b", "t.", "#"],
  ...["%d", "%s%n", "$HOME", "`id`", "$(id)", "~/a", "*", "-v", "a -v", "5", "1.0", "true", "1/2"],
  ...["file:///a b", "video/x-raw,width=1", "(int)5", "{a,b}", "日本語", "צילום", "é", "🎬", "“a”"],
];

const fragment = fc.oneof(
  fc.constantFrom(...AWKWARD_TEXTS),
  fc.constantFrom(..."\"\\' !"),
  fc.string({ unit: "binary-ascii", maxLength: 3 }),
  fc.string({ unit: "binary", maxLength: 2 }),
);

/** Any text that a C string can hold, rich in punctuation. */
export const anyText: fc.Arbitrary<string> = fc.array(fragment, { maxLength: 5 })
  .map((parts) => parts.join("").replaceAll("\0", ""));

/** Checks a property with a fixed seed. */
export function holds<T>(values: fc.Arbitrary<T>, numRuns: number, check: (value: T) => void) {
  fc.assert(fc.property(values, (value) => void check(value)), { seed: 20240607, numRuns });
}
