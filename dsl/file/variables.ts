/**
 * Fills in `${name}`. This happens once, on parsed values, so a value is never read as syntax.
 * @module
 */
import { suggestion } from "../../runtime/diagnostics/suggest.ts";
import { LIMITS } from "./limits.ts";
import { naturalValue } from "./scalars.ts";
import type { Source } from "./source.ts";
import { refuseSize } from "./syntax.ts";
import { failedAt, isNothing, type Leaf, type Table, type Tree, without } from "./tree.ts";
import { quoted } from "./wording.ts";

/** What a variable may be called. */
export const VARIABLE_NAME = /^[A-Za-z_][\w-]*$/;
const REFERENCE = /\$\$\{|\$\{(?: *([A-Za-z_][\w-]*) *\})?/g;

/** Values from outside the file. */
export type Given = ReadonlyMap<string, string | number | boolean>;

type Value = Pick<Leaf, "text" | "plain" | "failed">;

/** The variables under `vars`. One with no value must be given. */
function declared(source: Source, vars: Tree | undefined): Map<string, Value | undefined> {
  const values = new Map<string, Value | undefined>();
  if (vars === undefined || isNothing(vars)) return values;
  if (vars.type !== "table") {
    source.report(vars.at, '"vars" must hold names with their values, as in "title: Back soon".');
    return values;
  }
  for (const [name, { at, value }] of vars.entries) {
    if (!VARIABLE_NAME.test(name)) {
      source.report(
        at,
        "A variable's name has letters, digits, _ and -, and starts with a letter.",
      );
    } else if (value.type !== "leaf") {
      source.report(value.at, "A variable holds one value. To repeat more, use a YAML anchor.");
      values.set(name, failedAt(at));
    } else values.set(name, isNothing(value) ? undefined : value);
  }
  return values;
}

class Filler {
  readonly used = new Set<string>();
  readonly #source: Source;
  readonly #values: ReadonlyMap<string, Value | undefined>;
  readonly #names: readonly string[];
  #characters = 0;

  constructor(source: Source, values: ReadonlyMap<string, Value | undefined>) {
    this.#source = source;
    this.#values = values;
    this.#names = [...values.keys()];
  }

  #count(leaf: Leaf, text: string): void {
    if ((this.#characters += text.length) > LIMITS.characters) refuseSize(this.#source, leaf.at);
  }

  #lookUp(leaf: Leaf, reference: string, name: string | undefined): Value {
    if (reference === "$${") return { text: "${", plain: false };
    if (name) this.used.add(name);
    const value = name && this.#values.get(name);
    if (value) return value;
    // Finding the nearest name is slow, and nobody reads that far.
    const names = this.#source.findings.length < 100 ? this.#names : [];
    const message = name === undefined
      ? 'A variable is written "${name}". For the characters "${" themselves, write "$${".'
      : this.#values.has(name)
      ? `The variable "${name}" is not set. Give it a value under "vars", or with --set ${name}=VALUE.`
      : `The variable "${name}" is not set.${suggestion(name, names, "variables")} ` +
        `Add it to "vars", or give --set ${name}=VALUE.`;
    const written = this.#source.text.slice(leaf.at, leaf.at + 1000);
    this.#source.report(leaf.at + Math.max(0, written.indexOf(reference)), message);
    return failedAt(leaf.at);
  }

  #fillLeaf(leaf: Leaf): Leaf {
    this.#count(leaf, leaf.text);
    if (!leaf.text.includes("${")) return leaf;
    let [plain, failed] = [false, false];
    const text = leaf.text.replace(REFERENCE, (reference, name?: string) => {
      const value = this.#lookUp(leaf, reference, name);
      this.#count(leaf, value.text);
      // A variable that is the whole value keeps its type.
      plain = value.plain && reference === leaf.text;
      failed ||= value.failed ?? false;
      return value.text;
    });
    return { ...leaf, text, plain, failed };
  }

  fill(tree: Tree, key: string): Tree {
    if (tree.type === "list") {
      return { ...tree, items: tree.items.map((item) => this.fill(item, key)) };
    }
    if (tree.type === "table") {
      const entries = [...tree.entries].map(([key, { at, value }]) =>
        [key, { at, value: this.fill(value, key) }] as const
      );
      return { ...tree, entries: new Map(entries) };
    }
    const leaf = this.#fillLeaf(tree);
    this.#source.settings.push([key, leaf.text]);
    return leaf;
  }
}

/** Text as it is written, in pieces: what stands for itself, and the variables between. */
export function piecesOf(text: string): (string | { readonly variable: string })[] {
  return text.split(REFERENCE).map((piece: string | undefined, index) =>
    index % 2 === 0 ? piece! : piece === undefined ? "${" : { variable: piece }
  );
}

/** The file without `vars` and with its variables filled in, their values, and those with none. */
export function fillVariables(
  source: Source,
  root: Table,
  given: Given,
): { filled: Table; variables: Map<string, string>; unset: string[] } {
  const defaults = declared(source, root.entries.get("vars")?.value);
  const values = new Map(defaults);
  for (const [name, value] of given) {
    // Text from a command line has no type, so it takes that of the value that it replaces.
    const [text, usual] = [String(value), defaults.get(name)];
    const type = usual ? typeof naturalValue(usual) : "string";
    const sameType = type !== "string" && type === typeof naturalValue({ text, plain: true });
    values.set(name, { text, plain: typeof value !== "string" || sameType });
  }
  const filler = new Filler(source, values);
  const filled = filler.fill(without(root, ["vars"]), "") as Table;
  const known = [...new Set([...defaults.keys(), ...filler.used])];
  for (const name of given.keys().filter((name) => !known.includes(name))) {
    source.report(
      undefined,
      `The file has no variable ${quoted(name)} to set.${suggestion(name, known, "variables")}`,
    );
  }
  return {
    filled,
    variables: new Map(known.map((name) => [name, values.get(name)?.text ?? ""])),
    unset: [...filler.used].filter((name) => !values.get(name)),
  };
}
