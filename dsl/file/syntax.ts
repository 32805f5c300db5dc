/**
 * Parses YAML, of which JSON is a part, and words what is wrong with it.
 * @module
 */
import process from "node:process";
import { Composer, type CST, type Document, Lexer, Parser, visit, type YAMLError } from "yaml";
import { LIMITS } from "./limits.ts";
import type { Source } from "./source.ts";

/** `yaml` looks up debugging switches for every token, which Deno may not permit. */
function withoutEnvironment<T>(work: () => T): T {
  const { env } = process;
  process.env = {};
  try {
    return work();
  } finally {
    process.env = env;
  }
}

/** Gives up as soon as the text passes a limit, before a tree is built from it. */
function* tokens(source: Source): Generator<CST.Token> {
  const parser = new Parser();
  let count = 0;
  for (const lexeme of new Lexer().lex(source.text)) {
    yield* parser.next(lexeme);
    // The stack also holds the document and the value that is being read.
    if (parser.stack.length > LIMITS.depth + 2) refuseDepth(source, parser.offset - lexeme.length);
    if (++count > 6 * LIMITS.values) refuseSize(source, parser.offset);
  }
  yield* parser.end();
}

/** Refuses a file for its nesting. */
export function refuseDepth(source: Source, at: number): never {
  source.refuse(at, `This is nested more than ${LIMITS.depth} deep, the limit for a file.`);
}

/** Refuses a file for what it holds. */
export function refuseSize(source: Source, at: number): never {
  source.refuse(
    at,
    `With its aliases and variables written out, the file passes the limit of ${LIMITS.values} ` +
      `values or ${LIMITS.characters} characters here.`,
  );
}

/** Slips that YAML's own messages do not name, by the look of the line. */
const SLIPS: readonly (readonly [RegExp, string])[] = [
  [/^ *\t/, "This line is indented with a tab, which YAML forbids. Use spaces."],
  [/(^ *|[:-])[^\S \t]/, "This line has a no-break space where YAML needs a plain one. Retype it."],
  [/^```/, "This is a Markdown fence. Remove it, and the one at the end."],
  [/^\s*\/[/*]/, "A comment starts with #, in JSON files too."],
  [
    /[{[,][^"'{]*\$\{/,
    'Inside { } or [ ], a value with a variable must be in quotes, as in "${name}".',
  ],
  [
    /"[^"]*\\[^"\\/nt]/,
    "A backslash between double quotes starts an escape. Use single quotes, or write it twice.",
  ],
  [
    /^[\s-]*[\w-]+: +[^\s"'{[].*:( |$)/,
    'A value that holds ": " must be in quotes, and each key needs a line of its own.',
  ],
];

const BY_CODE: Partial<Record<YAMLError["code"], string>> = {
  BLOCK_AS_IMPLICIT_KEY: "The next line is indented under a key that already has a value. " +
    "Line it up with that key.",
  MULTILINE_IMPLICIT_KEY: 'A key needs a colon and a space after it, as in "fps: 30".',
};

/** After these errors the parser is still in step with the file, so the next one is real too. */
const LOCAL: readonly YAMLError["code"][] = [
  "TAB_AS_INDENT",
  "BAD_DQ_ESCAPE",
  "BAD_SCALAR_START",
  "BLOCK_AS_IMPLICIT_KEY",
];

/** A quote or a bracket that is not closed is noticed only at the end of all that follows it. */
function placeOf(document: Document.Parsed, { message, pos: [at] }: YAMLError): number {
  if (!/^Missing closing|end with a [}\]]/.test(message)) return at;
  let start = at;
  visit(document, {
    Value(_, { range, ...node }) {
      const isOpen = message.includes("quote") ? "type" in node : "flow" in node;
      if (isOpen && range && range[0] < at && at <= range[2]) start = range[0];
    },
  });
  return start;
}

function reportErrors(source: Source, document: Document.Parsed): void {
  const lines = new Set<number>();
  const [first, ...others] = document.errors;
  const real = others.filter(({ code }) => code === first.code && LOCAL.includes(code));
  for (const error of first ? [first, ...real] : []) {
    const at = placeOf(document, error);
    const { line, start, end } = source.lineAt(at);
    if (lines.has(line)) continue;
    lines.add(line);
    const text = source.text.slice(start, Math.min(end, start + 500));
    const isJson = error.code !== "TAB_AS_INDENT" && /^\s*[{[]/.test(source.text);
    const slip = SLIPS.slice(isJson ? 1 : 0).find(([pattern]) => pattern.test(text))?.[1];
    // What follows a colon in the library's message is a piece of the file, perhaps a secret.
    const plain = `This is not valid YAML or JSON: ${error.message.replace(/: ["|>].*/s, "")}.`;
    source.report(at, slip ?? BY_CODE[error.code] ?? plain);
  }
}

/** The file's one document. Scalars are left as text: what each one means depends on its place. */
export function parseDocument(source: Source): Document.Parsed {
  // The library's own search for duplicate keys takes quadratic time.
  const composer = new Composer({ schema: "failsafe", uniqueKeys: false, merge: false });
  const all = withoutEnvironment(() => [...composer.compose(tokens(source), true, 0)]);
  for (const document of all) reportErrors(source, document);
  if (source.findings.length > 0) throw source.error();
  const [first, second] = all.filter(({ contents }) =>
    contents && contents.range[1] > contents.range[0]
  );
  if (second) {
    source.refuse(
      second.range[0],
      'A file holds one pipeline. To run several chains together, list them under "chains".',
    );
  }
  return first ??
    source.refuse(undefined, 'The file is empty. A pipeline needs a "from" and a "to".');
}
