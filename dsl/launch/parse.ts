/**
 * Reads gst-launch syntax by GStreamer's own grammar, in linear time and without GStreamer. Whether
 * the elements, properties and caps exist is not judged here.
 * @module
 */
import { excerpt, LaunchSyntaxError } from "./error.ts";
import { Lexer, type Token } from "./lexer.ts";
import { type Item, type Line, PRESET, type Scalar, type Settings } from "./syntax.ts";

export { LaunchSyntaxError } from "./error.ts";

/** How deeply bins may nest. */
export const MAX_BIN_DEPTH = 100;

/**
 * The lines of a launch string. A value is what its element would end up with: a number or a
 * boolean only where that prints as the same text, and otherwise a string.
 *
 * @throws {LaunchSyntaxError} At the first fault.
 */
export function parseLaunch(text: string): Line[] {
  const unsayable = text.search(/\0|\p{Surrogate}/u);
  if (unsayable >= 0) {
    throw new LaunchSyntaxError(
      unsayable,
      "GStreamer cannot take a NUL character or half of a surrogate pair",
      "Remove it, and check the text's encoding",
    );
  }
  return new Parser(text).description();
}

class Parser {
  readonly #text: string;
  readonly #lexer: Lexer;
  #token: Token;
  #depth = 0;

  constructor(text: string) {
    this.#text = text;
    this.#lexer = new Lexer(text);
    this.#token = this.#lexer.next();
  }

  description(): Line[] {
    const lines = this.#lines();
    if (this.#token.kind === "close") throw this.#unexpected('Remove it, or add its "("');
    if (lines.length > 0) return lines;
    throw new LaunchSyntaxError(
      0,
      "The pipeline is empty",
      'Name its elements, as in "videotestsrc ! autovideosink"',
    );
  }

  /** Consumes the next token if it is of this kind. */
  #take<Kind extends Token["kind"]>(kind: Kind): (Token & { kind: Kind }) | undefined {
    const token = this.#token;
    if (token.kind !== kind) return undefined;
    this.#token = this.#lexer.next();
    return token as Token & { kind: Kind };
  }

  #unexpected(cure: string): LaunchSyntaxError {
    const { kind, start, end } = this.#token;
    // A property's value, or the rest of a URI, may be a secret.
    const shown = this.#text.slice(start, end).replace(/(=|:\/\/).+/s, "$1…");
    const found = kind === "end" ? "end of the pipeline" : excerpt(shown);
    return new LaunchSyntaxError(start, `Unexpected ${found}`, cure);
  }

  #lines(): Line[] {
    const lines: Line[] = [];
    while (this.#token.kind !== "end" && this.#token.kind !== "close") lines.push(this.#line());
    return lines;
  }

  #line(): Line {
    const first = this.#end() ?? this.#elementOrBin();
    const line = [first];
    let hasPads = first.kind === "element" || first.kind === "bin";
    while (true) {
      const fromPads = hasPads ? this.#pads() : [];
      const link = this.#take("link");
      if (link === undefined) {
        if (fromPads.length === 0 && line.at(-1)?.kind !== "ref") return line;
        throw this.#unexpected('A reference or a pad must be linked: put "!" beside it');
      }
      const toPads = this.#pads();
      const isPlain = !link.all && link.caps === undefined;
      if (fromPads.length > 0 || (hasPads && isPlain && toPads.length > 0)) {
        line.push({ kind: "ref", pads: fromPads });
      }
      if (link.all) line.push({ kind: "linkAll" });
      if (link.caps !== undefined) line.push({ kind: "caps", caps: link.caps });
      if (toPads.length > 0) line.push({ kind: "ref", pads: toPads });
      const end = toPads.length === 0 ? this.#end() : undefined;
      line.push(end ?? this.#elementOrBin());
      if (end !== undefined) return line;
      hasPads = true;
    }
  }

  /** What may only start or finish a line. */
  #end(): Item | undefined {
    const handler = this.#take("uri");
    if (handler) return { kind: "handler", uri: handler.uri };
    const ref = this.#take("ref");
    return ref && { kind: "ref", name: ref.name, pads: this.#morePads(ref.pad) };
  }

  #pads(): string[] {
    const pad = this.#take("pad");
    return pad ? this.#morePads(pad.name) : [];
  }

  #morePads(first: string | undefined): string[] {
    const pads = first === undefined ? [] : [first];
    while (this.#take("comma")) {
      const pad = this.#take("word");
      if (pad === undefined) throw this.#unexpected("Put a pad's name after the comma");
      pads.push(pad.name);
    }
    return pads;
  }

  #elementOrBin(): Item {
    const word = this.#take("word");
    if (word) return { kind: "element", factory: word.name, properties: this.#settings(1) };
    const open = this.#take("open");
    if (open) return this.#bin(open.name, open.start);
    const cures: Partial<Record<Token["kind"], string>> = {
      setting: "A property follows its element's name, or the bracket that opens its bin",
      link: 'Put an element on each side of "!". A reference or a URI after "!" ends its line',
      comma: "Separate properties with spaces. Caps start with a media type, such as video/x-raw",
    };
    throw this.#unexpected(cures[this.#token.kind] ?? "Put an element here");
  }

  #bin(type: string, start: number): Item {
    if (++this.#depth > MAX_BIN_DEPTH) {
      throw new LaunchSyntaxError(start, `Bins nest over ${MAX_BIN_DEPTH} deep`, "Flatten them");
    }
    const properties = this.#settings(0);
    const chains = this.#lines();
    this.#depth--;
    if (!this.#take("close")) {
      throw new LaunchSyntaxError(start, "This bin is not closed", 'Add ")", with a space before');
    }
    if (chains.length === 0) {
      throw new LaunchSyntaxError(start, "This bin is empty", "Put an element in it");
    }
    return { kind: "bin", type, properties, chains };
  }

  #settings(presetsLeft: number): Settings {
    const settings = new Map<string, Scalar>();
    for (let next = this.#take("setting"); next; next = this.#take("setting")) {
      if (next.name === PRESET && presetsLeft-- === 0) {
        throw new LaunchSyntaxError(
          next.start,
          "An element takes one preset here, and a bin none",
          "Write this preset's properties out",
        );
      }
      // The last value wins, and is set last.
      settings.delete(next.name);
      settings.set(next.name, next.value);
    }
    return Object.fromEntries(settings);
  }
}
