/**
 * What all commands share: how their arguments are read, and their help.
 * @module
 */
import { parseArgs } from "@std/cli/parse-args";
import * as z from "zod/mini";
import { milliseconds, parseDuration } from "../../dsl/values/time.ts";
import { suggestion } from "../../runtime/diagnostics/suggest.ts";
import { out, table } from "./terminal.ts";

/** The command line is wrong. */
export class UsageError extends Error {
  /** Whether to point the user to `--help`. */
  readonly pointsToHelp: boolean;

  constructor(message: string, pointsToHelp = true) {
    super(message);
    this.pointsToHelp = pointsToHelp;
  }
}

/** An option. One with no `value` is a switch. */
export interface Option {
  readonly help: string;
  /** What its value is called in the help. */
  readonly value?: string;
  readonly short?: string;
  /** It may be given more than once. */
  readonly many?: true;
}

type Values<Options> = {
  readonly [Name in keyof Options]: Options[Name] extends { many: true } ? readonly string[]
    : Options[Name] extends { value: string } ? string | undefined
    : boolean;
};

/** What a command takes and does. */
export interface Definition<Options extends Readonly<Record<string, Option>>> {
  readonly about: string;
  /** As the help shows them: `FILE` is one, `[NAME]` one or none, and `FILE...` several. */
  readonly operands: string;
  readonly options: Options;
  readonly examples: readonly string[];
  /** Whatever is not exactly one of its switches is an operand, even if it starts with a dash. */
  readonly verbatim?: true;
  /** Gives the exit code, or nothing for 0. */
  run(operands: readonly string[], options: Values<Options>): Promise<number | void> | void;
}

/** A command. */
export interface Command {
  /** Runs it with its arguments, and gives the exit code. */
  (name: string, args: readonly string[]): Promise<number>;
  /** What it takes, for the reference. */
  readonly usage: Omit<Definition<Readonly<Record<string, Option>>>, "run">;
}

type Options = readonly (readonly [string, Option])[];

function help(name: string, definition: Omit<Definition<never>, "options" | "run">, all: Options) {
  const rows = all.map(([name, { short, value, help }]) => [
    `${short ? `-${short},` : "   "} --${name}${value ? ` ${value}` : ""}`,
    help,
  ]);
  const { about, operands, examples } = definition;
  return [
    about,
    `${out.bold("Usage:")} gstpipe ${name} [OPTIONS] ${operands}`.trimEnd(),
    `${out.bold("Options:")}\n${table(rows)}`,
    [out.bold(examples.length > 1 ? "Examples:" : "Example:"), ...examples].join("\n  "),
  ].join("\n\n");
}

function parse(args: readonly string[], all: Options) {
  const namesOf = (takesValue: boolean) =>
    all.filter(([, { value }]) => Boolean(value) === takesValue).map(([name]) => name);
  const unknown: string[] = [];
  const parsed: Record<string, unknown> = parseArgs([...args], {
    boolean: namesOf(false),
    string: ["_", ...namesOf(true)],
    collect: namesOf(true),
    alias: Object.fromEntries(all.flatMap(([name, { short }]) => short ? [[short, name]] : [])),
    unknown: (arg: string, key?: string) => key === undefined || !unknown.push(arg),
  });
  if (unknown.length > 0) {
    const option = unknown[0].replace(/=.*/s, "");
    const names = all.map(([name]) => `--${name}`);
    // One letter stands for the name that starts with it.
    const meant = /^-\w$/.test(option) && names.find((name) => name[2] === option[1]);
    const cure = suggestion(meant || option, names, "options");
    throw new UsageError(`There is no option ${option}.${cure}`);
  }
  const words = z.array(z.string());
  const values = all.map(([name, { value, many }]) => {
    if (!value) return [name, z.boolean().parse(parsed[name])];
    const given = words.parse(parsed[name] ?? []);
    if (given.includes("")) throw new UsageError(`--${name} needs a value: --${name} ${value}.`);
    if (!many && given.length > 1) throw new UsageError(`--${name} is given twice. Keep one.`);
    return [name, many ? given : given[0]];
  });
  return { operands: words.parse(parsed._), values: Object.fromEntries(values) };
}

function checkOperands(expected: string, operands: readonly string[]): void {
  const names = expected.split(" ").filter(Boolean);
  const most = expected.includes("...") ? Infinity : names.length;
  const missing = names.find((name, index) => /^\w/.test(name) && !operands[index]);
  if (missing) throw new UsageError(`${missing.replace("...", "")} is missing.`);
  if (operands.length > most) {
    // A value is not repeated: it may be a secret.
    const [extra, isSetting] = [
      operands[most].replace(/=.*/s, "=…").replace(/:\/\/.*/s, "://…"),
      operands[most].includes("="),
    ];
    const cure = isSetting ? " A variable needs --set before it." : "";
    throw new UsageError(`${JSON.stringify(extra)} is one argument too many.${cure}`);
  }
}

/** The milliseconds of an option that is a duration, if it is given. */
export function durationOf(option: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (parseDuration(text)) return milliseconds(text);
  throw new UsageError(`--${option} must be a duration with a unit, such as 30s or 2m.`);
}

/** Makes a command that checks its arguments and answers `--help`. */
export function define<const Options extends Readonly<Record<string, Option>>>(
  definition: Definition<Options>,
): Command {
  const all = Object.entries({ ...definition.options, help: { short: "h", help: "Show this" } });
  const isSwitch = (arg: string) => arg === "-h" || all.some(([name]) => arg === `--${name}`);
  const command = async (name: string, args: readonly string[]) => {
    const { operands, values } = parse(
      definition.verbatim
        ? [...args.filter(isSwitch), "--", ...args.filter((arg) => !isSwitch(arg))]
        : args,
      all,
    );
    if (values.help) {
      out.line(help(name, definition, all));
      return 0;
    }
    checkOperands(definition.operands, operands);
    return await definition.run(operands, values) ?? 0;
  };
  return Object.assign(command, { usage: definition });
}
