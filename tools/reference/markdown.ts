/**
 * The pieces that the pages of the reference are made of.
 * @module
 */

/** An argument, an option or a field. */
export interface Row {
  readonly name: string;
  /** As Markdown. */
  readonly type: string;
  readonly optional: boolean;
  /** Its meaning. If it is optional, the last sentence is its default. */
  readonly description: string;
}

/** Is told of each thing that the reference needs and the source does not say. */
export type Report = (gap: string) => void;

const DEFAULT = /(?:^|(?<=\.) )(?:The default is (.+)\.|By default, (.+))$/;

export const code = (text: string): string => `\`${text}\``;

export const fenced = (language: string, text: string): string =>
  `\`\`\`${language}\n${text.trim()}\n\`\`\``;

/** Parts with an empty line between them, without those that are missing. */
export const paragraphs = (...parts: (string | false | undefined)[]): string =>
  parts.filter(Boolean).join("\n\n");

/** Alternatives, as in "a, b or c". */
export const either = (words: readonly string[]): string =>
  new Intl.ListFormat("en-GB", { type: "disjunction" }).format(words);

/** A table, or nothing if it has no rows. */
export function table(heads: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]) =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return rows.length === 0 ? "" : [heads, heads.map(() => "---"), ...rows].map(line).join("\n");
}

/** The table of what `owner` takes. */
export function optionTable(owner: string, rows: readonly Row[], report: Report): string {
  return table(
    ["Name", "Type", "Meaning", "Default"],
    rows.map(({ name, type, optional, description }) => {
      const [stated = "", value, sentence] = DEFAULT.exec(description) ?? [];
      const meaning = description.slice(0, description.length - stated.length);
      if (!meaning.endsWith(".")) {
        report(`${owner}: "${name}" needs a sentence that gives its meaning.`);
      }
      if (optional && !stated) {
        report(
          `${owner}: the description of "${name}" must end in "The default is \`x\`." or in a ` +
            'sentence that starts with "By default,".',
        );
      }
      const usual = value ?? sentence?.replace(/^[a-z](?!stpipe)/, (first) => first.toUpperCase());
      return [code(name), type, meaning, optional ? usual ?? "" : "It must be given."];
    }),
  );
}
