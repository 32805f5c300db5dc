import { muteLostTerminal } from "../../ffi/core/process.ts";

let isLost = false;

/** Keeps all further printing from throwing, if the terminal has gone. Says whether it has. */
export function noteLostTerminal(): boolean {
  if (Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return false;
  return isLost = muteLostTerminal() || isLost;
}

/** Calls a listener. Its failure to print to a terminal that has gone must not cost a file. */
export async function tell<T>(listener: (news: T) => unknown, news: T): Promise<void> {
  try {
    await listener(news);
  } catch (error) {
    if (!/\(os error 5\)/.test(String(error)) || !noteLostTerminal()) throw error;
  }
}
