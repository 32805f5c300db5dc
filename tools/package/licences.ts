/**
 * The licences of the libraries that are bundled, which must go wherever their code does.
 * @module
 */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./system.ts";

/** The MIT licence from the copyright notices in `files`, and the terms that ours has too. */
function mitLicence(files: readonly string[]): string | undefined {
  const notices = files.flatMap((file) =>
    Deno.readTextFileSync(file).match(/(?<=^\/\/ )Copyright .*/gm) ?? []
  );
  if (notices.length === 0) return undefined;
  const terms = /^Permission is hereby granted.*/ms.exec(Deno.readTextFileSync(`${ROOT}/LICENSE`));
  return `${[...new Set(notices)].sort().join("\n")}\n\n${terms![0]}`;
}

function licenceOf(folder: string, files: readonly string[]): string {
  const { name, version, license } = JSON.parse(Deno.readTextFileSync(`${folder}/package.json`));
  const own = readdirSync(folder).sort().find((file) => /^licen[cs]e/i.test(file));
  const text = own
    ? Deno.readTextFileSync(join(folder, own))
    : license === "MIT" && mitLicence(files);
  if (!text) throw new Error(`${name} is bundled, but its licence was not found.`);
  return `${name} ${version} (${license})\n\n${text.trim()}\n`;
}

/** The licence of each npm package that one of `files` belongs to. */
export function licencesOf(files: readonly string[]): string {
  const packageOf = (file: string) => /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file)?.[0];
  return [...Map.groupBy(files, packageOf)]
    .flatMap(([folder, within]) => folder ? [licenceOf(folder, within)] : [])
    .sort()
    .join(`\n${"-".repeat(80)}\n\n`);
}
