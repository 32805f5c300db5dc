/**
 * Turns lines into gst-launch syntax. No value, name or caps text can add syntax of its own.
 * @module
 */
import { assertSayable, escapeWord, quoteValue } from "./escape.ts";
import { type Item, type Line, PRESET, type Scalar, type Settings } from "./syntax.ts";

export { quoteCapsString } from "./escape.ts";

type Of<Kind extends Item["kind"]> = Extract<Item, { kind: Kind }>;

const IDENTIFIER = /^\w[\w%:-]*$/;
const MEDIA_TYPE = /^\s*[A-Za-z\d-]+\/[A-Za-z\d-]/;

/**
 * The launch string that a person would have typed, quoted only where needed.
 *
 * @throws {TypeError} On what the syntax cannot say: a NUL, half of a surrogate pair, a name that is
 * not an identifier, or a reference or URI in the middle of a line.
 */
export function printLaunch(lines: readonly Line[]): string {
  return launchWords(lines).join(" ");
}

/** The same text as {@link printLaunch}, one token to an entry. */
export function launchWords(lines: readonly Line[]): string[] {
  const words: string[] = [];
  for (const line of lines) addLine(words, line);
  return words;
}

function addLine(words: string[], line: Line): void {
  let previous: Item | undefined;
  let between: Item[] = [];
  for (const [index, item] of line.entries()) {
    if (isPartOfLink(item) && !(item.kind === "caps" && needsFilter(line, index, between))) {
      between.push(item);
      continue;
    }
    const isEnd = item.kind === "ref" || item.kind === "handler";
    if (isEnd && index > 0 && index < line.length - 1) {
      throw cannotSay("a reference or a URI in the middle of a line", "Start a new line there");
    }
    if (previous !== undefined) words.push(...linkWords(previous, between, item));
    else if (between.length > 0) throw danglingLink();
    addItem(words, item);
    previous = item;
    between = [];
  }
  if (between.length > 0) throw danglingLink();
}

function isPartOfLink(item: Item): boolean {
  return item.kind === "caps" || item.kind === "linkAll" ||
    (item.kind === "ref" && item.name === undefined);
}

/** Caps stand bare only inside a link, one to a link, and only if the lexer takes them whole. */
function needsFilter(line: Line, index: number, between: readonly Item[]): boolean {
  if (index === 0 || index === line.length - 1) return true;
  if (between.some((item) => item.kind === "caps")) return true;
  const { caps } = line[index] as Of<"caps">;
  // From 1.24 the parser takes a level of backslashes off bare caps. A filter cannot link all pads.
  const linksAll = between.some(({ kind }) => kind === "linkAll");
  if (/\\["\\]/.test(caps) && !linksAll) return true;
  return /(?<!\\)!/.test(caps) || !caps.split(/(?<!\\);/).every((part) => MEDIA_TYPE.test(part));
}

function linkWords(from: Item, between: readonly Item[], to: Item): string[] {
  const rest = [...between];
  const hasPads = (item: Item) => item.kind === "element" || item.kind === "bin";
  const fromPads = hasPads(from) && rest[0]?.kind === "ref" ? padWords(rest.shift()) : [];
  const toPads = hasPads(to) && rest.at(-1)?.kind === "ref" ? padWords(rest.pop()) : [];
  if (rest.some((item) => item.kind === "ref")) throw danglingLink();
  const all = rest.some((item) => item.kind === "linkAll");
  if (all && (from.kind === "caps" || to.kind === "caps")) {
    throw cannotSay("these caps on a link of all pads", "Give one caps item, with a media type");
  }
  const caps = rest.find((item) => item.kind === "caps")?.caps;
  if (caps !== undefined) assertSayable(caps, "caps");
  // Caps always close with "!": the lexer would read on past a closing ":".
  const filter = caps === undefined ? [] : [caps.trim(), "!"];
  return [...fromPads, all ? ":" : "!", ...filter, ...toPads];
}

function padWords(item: Item | undefined): string[] {
  return item?.kind === "ref" && item.pads.length > 0 ? [padList(item)] : [];
}

function padList({ pads }: Of<"ref">): string {
  return "." + pads.map((pad) => identifier(pad, "a pad's name")).join(",");
}

function addItem(words: string[], item: Item): void {
  switch (item.kind) {
    case "element":
      words.push(identifier(item.factory, "an element's factory"));
      return addSettings(words, item.properties, item.factory);
    case "caps":
      words.push("capsfilter");
      return addSettings(words, { caps: item.caps }, "capsfilter");
    case "ref":
      words.push(identifier(item.name, "the name of an element to link to") + padList(item));
      return;
    case "handler":
      words.push(uriWord(item.uri));
      return;
    case "bin": {
      // After "name." a plain "(" would open a bin whose type is that name.
      const plain = item.type === "bin" && !words.at(-1)?.endsWith(".");
      words.push(plain ? "(" : `${identifier(item.type, "a bin's type")}.(`);
      addSettings(words, item.properties, item.type);
      for (const line of item.chains) addLine(words, line);
      words.push(")");
    }
  }
}

function addSettings(words: string[], settings: Settings, owner: string): void {
  for (const [name, value] of Object.entries(settings)) {
    const text = name === PRESET
      ? presetWord(value)
      : quoteValue(value, `${owner}'s ${identifier(name, "a property's name")}`);
    words.push(`${name}=${text}`);
  }
}

function presetWord(value: Scalar): string {
  const name = String(value);
  assertSayable(name, "a preset's name");
  if (/^$|\n|\\$/.test(name)) {
    throw cannotSay(
      `the preset ${JSON.stringify(name)}`,
      "Use a name on one line that does not end in a backslash",
    );
  }
  return escapeWord(name);
}

function uriWord(uri: string): string {
  assertSayable(uri, "a URI");
  if (!/^[A-Za-z][A-Za-z\d+.-]*:\/\//.test(uri)) {
    throw cannotSay(`${JSON.stringify(uri)} as a URI`, 'Start it with a scheme, such as "file://"');
  }
  return escapeWord(uri.replace(/[\n"]|\\$/g, encodeURIComponent));
}

function identifier(name: string | undefined, what: string): string {
  if (typeof name === "string" && IDENTIFIER.test(name)) return name;
  throw cannotSay(
    `${JSON.stringify(name)} as ${what}`,
    'Use ASCII letters, digits and "_", and after the first character also "-", "%" and ":"',
  );
}

function danglingLink(): TypeError {
  return cannotSay("a pad or a link that has no element beside it", "Add the element");
}

function cannotSay(what: string, cure: string): TypeError {
  return new TypeError(`Cannot write ${what} in a launch string. ${cure}.`);
}
