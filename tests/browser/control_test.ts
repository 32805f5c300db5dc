/** The control port's page. */
import { assertEquals } from "@std/assert";
import { started, TOKEN } from "../control/support.ts";
import { until } from "../support/system.ts";
import { colorOf, inBrowser } from "./support.ts";

inBrowser(
  "the page shows a run, sets its variables as text, and forces its slate",
  async (page) => {
    await using port = await started(["--token-file", "@token"]);
    const asked = new Set<string>();
    page.on("request", (request) => asked.add(new URL(request.url()).origin));
    await page.goto(port.url.replace("//", `//me:${TOKEN}@`));
    await page.getByRole("heading", { name: /^Running/ }).waitFor();
    await page.getByRole("cell", { name: /^rtsp rtsp:/ }).waitFor();
    await page.locator("#picture").waitFor();
    assertEquals(await page.getByLabel("password").isDisabled(), true);

    const title = "<img src=x onerror=throw(1)>";
    await page.getByLabel("title").fill(title);
    await page.locator("[name=picture]").fill(title);
    await page.getByRole("button", { name: "Set" }).click();
    await page.getByRole("status").getByText(title).waitFor();
    await page.getByLabel("title").fill(".");
    await page.locator("[name=picture]").fill("blue.png");
    await page.getByRole("button", { name: "Set" }).click();
    await until(async () => (await page.evaluate(colorOf("picture")) as number[])[2] > 150);
    await page.getByLabel("Show the slate").click();
    await page.getByText("Showing the fallback: forced").waitFor();
    assertEquals([await page.locator("img").count(), [...asked]], [1, [port.url.slice(0, -1)]]);

    await port.call("POST /stop", undefined, { authorization: `Bearer ${TOKEN}` });
    await page.getByRole("heading", { name: /has ended/ }).waitFor();
  },
);
