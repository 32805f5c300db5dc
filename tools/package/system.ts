/**
 * The checkout, and the programs that packing runs.
 * @module
 */
import { join } from "node:path";

/** The checkout's folder. */
export const ROOT: string = join(import.meta.dirname!, "../..");

/** Runs a program, and throws what it said if it fails. */
export async function run(command: string, args: string[], cwd: string = ROOT): Promise<void> {
  const { success, stderr } = await new Deno.Command(command, { args, cwd }).output();
  if (!success) throw new Error(`${command} failed: ${new TextDecoder().decode(stderr)}`);
}
