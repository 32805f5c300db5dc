// The list of cases that the plugin's own hiding is held to as well.
import { assert, assertEquals } from "@std/assert";
import { parseLaunch } from "../../dsl/launch/parse.ts";
import { redactor, redactSetting, sentenceRedactor } from "../../runtime/diagnostics/redact.ts";
import { secretsOf, type Settings } from "../../runtime/diagnostics/secrets.ts";
import { ROOT } from "../support/system.ts";

const plain = (marked: string) => marked.replace(/[«»]/g, "");
const hidden = (marked: string) => marked.replace(/«.*?»/g, "***");

const CASES = Deno.readTextFileSync(`${ROOT}/plugin/tests/secret_cases.txt`)
  .replace(/^(#.*)?\n/gm, "").trim().split(/\n(?! )/).map((lines) => lines.split("\n  "));

function settingsOf(description: string): Settings[] {
  return parseLaunch(description).flat().flatMap((item): Settings[] => {
    if (item.kind === "handler") return [{ properties: { uri: item.uri } }];
    return item.kind === "element" ? [item] : [];
  });
}

Deno.test("the secrets of elements are hidden in what others say", () => {
  assert(CASES.length > 30);
  for (const [description, said] of CASES) {
    const redact = redactor(settingsOf(plain(description)).flatMap(secretsOf));
    assertEquals(redact(plain(said)), hidden(said), description);
  }
});

Deno.test("so are those of a description that is the value of a property", () => {
  for (const [description, said] of CASES) {
    const secrets = secretsOf({ factory: "feedswitch", properties: { feed: plain(description) } });
    assertEquals(redactor(secrets)(plain(said)), hidden(said), description);
  }
});

Deno.test("a description is shown without its secrets, and with all else", () => {
  for (const [description] of CASES) {
    const [text, expected] = [plain(description), hidden(description)];
    // Whether the inner quotes of a value that is quoted twice go with it is of no matter.
    const loosely = (shown: string) => shown.replace(/\\"\*\*\*\\"/, "***");
    assertEquals(loosely(redactSetting("feed", text)), loosely(expected));
    const redact = sentenceRedactor(settingsOf(text).flatMap(secretsOf));
    assertEquals(loosely(redact(text)), loosely(expected));
  }
});
