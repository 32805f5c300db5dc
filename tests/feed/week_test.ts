import { assertMatch } from "@std/assert";
import { DENO, denoRun, ROOT, succeed } from "../support/system.ts";

/** The tool fails by itself if picture and sound part. */
async function simulate(...args: string[]): Promise<string> {
  return (await succeed(DENO, [...denoRun(`${ROOT}/tools/week.ts`), ...args])).stdout;
}

Deno.test("three simulated minutes of a looped list keep picture and sound together", async () => {
  assertMatch(await simulate("list", "0.05"), /After 1[45] loops/);
});

Deno.test("so do three of a radio whose clock is slow", async () => {
  assertMatch(await simulate("radio", "0.05", "-3000"), /No gap/);
});
