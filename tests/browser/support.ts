// Debian's Chromium, or the one in CHROMIUM. These tests are skipped without it.
import type { Page } from "playwright-core";

const executablePath = Deno.env.get("CHROMIUM") ?? "/usr/bin/chromium";
const isInstalled = await Deno.stat(executablePath).then(() => true, () => false);

/** A test with a page that can reach only loopback. An error in the page's script fails it. */
export function inBrowser(name: string, test: (page: Page) => Promise<void>): void {
  const leniency = { sanitizeOps: false, sanitizeResources: false };
  Deno.test({ name, ignore: !isInstalled, ...leniency }, async () => {
    const { chromium } = await import("playwright-core");
    const args = [
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      "--autoplay-policy=no-user-gesture-required",
    ];
    const browser = await chromium.launch({ executablePath, args });
    try {
      const page = await browser.newPage();
      page.setDefaultTimeout(60_000);
      const errors: Error[] = [];
      page.on("pageerror", (error) => errors.push(error));
      await test(page);
      if (errors.length > 0) throw errors[0];
    } finally {
      await browser.close();
    }
  });
}

/** The expression for the mean colour of what an element shows. */
export const colorOf = (element: string) =>
  `(() => {
  const canvas = new OffscreenCanvas(1, 1).getContext("2d");
  canvas.drawImage(${element}, 0, 0, 1, 1);
  return [...canvas.getImageData(0, 0, 1, 1).data.slice(0, 3)];
})()`;
