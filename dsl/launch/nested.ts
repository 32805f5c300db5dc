/**
 * Judges a launch description that is the value of a property, before GStreamer's parser, which
 * crashes on some syntax errors, is given it.
 * @module
 */
import { LaunchSyntaxError, parseLaunch } from "./parse.ts";
import type { Line } from "./syntax.ts";

/** With no element to ask, these are the properties that take a description in their turn. */
const TAKES_ELEMENT = /(^|-|::)(sink|src|source|filter|muxer|encoder|combiner|feed)$/;

function innerDescriptions(lines: readonly Line[]): string[] {
  return lines.flat().flatMap((item) => [
    ...Object.entries("properties" in item ? item.properties : {})
      .filter(([name, value]) => TAKES_ELEMENT.test(name) && String(value).includes("!"))
      .map(([, value]) => String(value)),
    ...item.kind === "bin" ? innerDescriptions(item.chains) : [],
  ]);
}

/** What is wrong with the syntax of a description, or of one inside it. */
export function syntaxFault(description: string, subject = "it"): string | undefined {
  try {
    return innerDescriptions(parseLaunch(description))
      .map((inner) => syntaxFault(inner, "a description inside it")).find(Boolean);
  } catch (error) {
    if (!(error instanceof LaunchSyntaxError)) throw error;
    // The cause quotes a cut piece of the text, in which a secret would not be recognised.
    return `${subject} has a syntax error at character ${error.offset + 1}. ${error.cure}`;
  }
}
