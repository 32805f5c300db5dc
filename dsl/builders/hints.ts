/**
 * Types whose only job is to put advice into the compiler's message about a mistake.
 * @module
 */
/**
 * No value has this type, so as one more alternative it changes only the message.
 * @ignore
 */
export interface Hint<Advice extends string> {
  /** For the type checker only: never set. */
  readonly advice: Advice & never;
}

/**
 * What a chain says when it is run before it has an end.
 * @ignore
 */
export type EndItFirst = "End the chain first, as in .to(sink.file(path)).run()";

/**
 * The properties `Pad`, with a sentence for each that is not in the list `Names`. One that is
 * spelt with a dash, as GStreamer does, is left to the check.
 * @ignore
 */
export type KnownPad<Pad, Names extends string> = {
  readonly [Key in keyof Pad]: string extends Key | Names ? Pad[Key]
    : Key extends "name" | `${string}-${string}` ? Pad[Key]
    : `, ${Names},` extends `${string}, ${Key & string},${string}` ? Pad[Key]
    : `This pad has no ${Key & string}. Write one of ${Names}`;
};

/**
 * The inputs of `src.merge`, with a sentence in place of each key that is wrong.
 * @ignore
 */
export type Mergeable<Inputs, Names extends string> = {
  readonly [Index in keyof Inputs]: KnownInput<Inputs[Index], Names>;
};

/**
 * One input of {@link Mergeable}.
 * @ignore
 */
export type KnownInput<Input, Names extends string> = Input extends { from: unknown } ? {
    readonly [Key in keyof Input]: Key extends "from" ? Input[Key]
      : Key extends "pad" ? KnownPad<Input[Key], Names>
      : `This belongs to the pad. Write { from, pad: { ${Key & string} } }`;
  }
  : Input;
