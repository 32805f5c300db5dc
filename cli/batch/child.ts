/**
 * The program of a child process, which checks and makes rows until it is killed.
 * @module
 */
import { Source } from "../../dsl/file/source.ts";
import { Template } from "../../dsl/file/template.ts";
import { dieWithParent } from "../../ffi/core/process.ts";
import { out } from "../common/terminal.ts";
import { type Answer, type Briefing, encode, messagesIn, type Order } from "./channel.ts";
import { RowChecker } from "./check.ts";
import { makeRow } from "./make.ts";
import { verdictsOn } from "./verdict.ts";

/** Where this module is: among the sources, or in the package's bundle. */
export const PROGRAM: string = import.meta.url;

const say = (answer: Answer) => out.write(encode(answer));

async function obey(order: Order, checker: RowChecker, strict: boolean): Promise<Answer> {
  if ("check" in order) {
    const rows = order.check.map((cells) => new Map(cells));
    return { verdicts: await verdictsOn(checker, rows, { strict }) };
  }
  const onBegin = (outputs: readonly string[]) => say({ outputs });
  const { make, force } = order;
  return { result: await makeRow(checker, new Map(make), { strict, force, onBegin }) };
}

async function serve(): Promise<void> {
  // Ctrl-C and a service manager signal every process. What becomes of a row is for the parent to say.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    Deno.addSignalListener(signal, () => {});
  }
  dieWithParent();
  const messages = messagesIn<Briefing | Order>(Deno.stdin.readable);
  const { value: briefing } = await messages.next();
  if (!briefing) return;
  const { name, text, folder, given, strict } = briefing as Briefing;
  const checker = new RowChecker(new Template(new Source(name, text), folder, new Map(given)));
  say({});
  for await (const order of messages) say(await obey(order as Order, checker, strict));
}

if (import.meta.main) serve().then(() => Deno.exit());
