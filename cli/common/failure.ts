/**
 * Prints what went wrong, and picks the exit code.
 * @module
 */
import { CheckError, PipelineError } from "../../runtime/diagnostics/errors.ts";
import { printableMessage } from "../../runtime/diagnostics/printable.ts";
import { UsageError } from "./command.ts";
import { err } from "./terminal.ts";

/** 2 where the user's input is at fault, and otherwise 1. */
export function exitCodeOf(error: unknown): number {
  return error instanceof UsageError || error instanceof CheckError ? 2 : 1;
}

/** Colours `file:line:column: cause`, and the excerpt under it. */
function painted(exact: string): string {
  const message = printableMessage(exact);
  if (!/^.*:\d+:\d+: .*\n/.test(message)) return `${err.red("error:")} ${message}`;
  return message.replace(/^.*?:\d+:\d+:/, err.bold)
    .replace(/\^$/, err.red).replace(/^ +\d* \|/gm, err.dim);
}

/** Prints the error and gives the exit code. An error that is not foreseen is thrown on. */
export function reportFailure(error: unknown, command = "gstpipe"): number {
  if (error instanceof CheckError) {
    const { problems } = error;
    const count = problems.length > 1 ? [err.red(`Found ${problems.length} problems.`)] : [];
    err.line([...problems.map(({ message }) => painted(message)), ...count].join("\n\n"));
  } else if (error instanceof PipelineError) err.line(painted(error.message));
  else if (error instanceof UsageError) {
    err.line(painted(error.message) + (error.pointsToHelp ? `\nSee "${command} --help".` : ""));
  } else if (error instanceof Deno.errors.NotCapable) err.line(painted(`${error.message}.`));
  else throw error;
  return exitCodeOf(error);
}
