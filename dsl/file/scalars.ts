/**
 * What the text of a single value can mean.
 * @module
 */

/** The number that the text is, if it is one. */
export function numberIn(text: string): number | undefined {
  const isNumber = /^([-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?|0x[\da-f]+|0o[0-7]+)$/i;
  return isNumber.test(text.trim()) ? Number(text) : undefined;
}

/** The answer that the text gives where one is asked for. */
export function booleanIn(text: string): boolean | undefined {
  if (/^(true|yes|on)$/i.test(text.trim())) return true;
  return /^(false|no|off)$/i.test(text.trim()) ? false : undefined;
}

/** The value as YAML 1.2 types it, for places that take more than one type. */
export function naturalValue(
  { text, plain }: { readonly text: string; readonly plain: boolean },
): string | number | boolean | null {
  if (!plain) return text;
  if (/^(|~|null|Null|NULL)$/.test(text)) return null;
  return /^(true|false)$/i.test(text) ? booleanIn(text)! : numberIn(text) ?? text;
}
