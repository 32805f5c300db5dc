/** Something that GStreamer refused or could not do. Every error of the binding extends it. */
export class GstError extends Error {
  /** The name of the class. */
  override name = "GstError";
}

/** A native library is not installed, or is too old. `cause` holds the loader's own error. */
export class LibraryError extends GstError {
  /** The name of the class. */
  override name = "LibraryError";
  /** The file that was looked for. */
  readonly library: string;
  /** The Debian package that holds it. */
  readonly debianPackage: string;

  /** Describes the failure to load `library`. */
  constructor(library: string, debianPackage: string, cause: unknown) {
    super(
      `Cannot load ${library} (GStreamer 1.14 or later is needed). ` +
        `On Debian and Ubuntu: sudo apt install ${debianPackage}`,
      { cause },
    );
    this.library = library;
    this.debianPackage = debianPackage;
  }
}

/** What GStreamer's parser objected to. */
export type ParseProblem =
  | "syntax"
  | "no-such-element"
  | "no-such-property"
  | "link"
  | "could-not-set-property"
  | "empty-bin"
  | "empty"
  | "delayed-link";

/** A launch string or a caps string that cannot be read. */
export class ParseError extends GstError {
  /** The name of the class. */
  override name = "ParseError";
  /** The kind of mistake. */
  readonly problem: ParseProblem;

  /** Wraps GStreamer's `message`. */
  constructor(problem: ParseProblem, message: string) {
    super(message);
    this.problem = problem;
  }
}

/** Why two pads cannot be linked. */
export type LinkProblem =
  | "wrong-hierarchy"
  | "was-linked"
  | "wrong-direction"
  | "noformat"
  | "nosched"
  | "refused";

/** Two pads cannot be linked. */
export class LinkError extends GstError {
  /** The name of the class. */
  override name = "LinkError";
  /** GStreamer's reason. */
  readonly problem: LinkProblem;

  /** Pairs a reason with a sentence. */
  constructor(problem: LinkProblem, message: string) {
    super(message);
    this.problem = problem;
  }
}

/** A wrapper was used after it gave up its reference. */
export class DisposedError extends GstError {
  /** The name of the class. */
  override name = "DisposedError";
}
