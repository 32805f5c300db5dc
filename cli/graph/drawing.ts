/**
 * Draws a plan's elements and links as DOT or Mermaid, without its secrets.
 * @module
 */
import type { Plan } from "../../runtime/plan.ts";
import { finder, hide } from "../../runtime/diagnostics/redact.ts";
import { secretsInSetting } from "../../runtime/diagnostics/secrets.ts";

const LONGEST_LINE = 48;

/** An element. A bin has children, which are drawn in a frame together with its own box. */
interface Box {
  readonly id: string;
  readonly lines: readonly string[];
  readonly children: readonly Box[];
}

function shorten(line: string): string {
  const characters = [...line.replace(/\p{Cc}/gu, " ")];
  if (characters.length <= LONGEST_LINE) return characters.join("");
  // A property's name is at the start, and a path's file name at the end.
  return `${characters.slice(0, 22).join("")}…${characters.slice(23 - LONGEST_LINE).join("")}`;
}

function boxesOf(plan: Plan): Box[] {
  const find = finder(plan.secrets);
  // An ordinary word is a secret only in the setting that makes it one.
  const redact = (name: string, value: string, factory?: string) =>
    hide(value, [
      ...secretsInSetting(name, value, factory),
      ...find(value).filter(({ isOrdinary }) => !isOrdinary),
    ]);
  const families = Map.groupBy(plan.elements.entries(), ([, { parent }]) => parent);
  const inside = (parent?: number): Box[] =>
    (families.get(parent) ?? []).map(([index, { make, properties }]) => {
      const title = "factory" in make ? make.factory : redact("uri", make.uri);
      const details = Object.entries(properties).flatMap(([key, value]) => {
        const text = redact(key, String(value), title);
        return key === "caps" ? text.split(/, *(?=[\w-]+ *=)/) : `${key}=${text}`;
      });
      return { id: `e${index}`, lines: [title, ...details].map(shorten), children: inside(index) };
    });
  return inside();
}

function arrowsOf({ links }: Plan): { from: string; to: string; label: string }[] {
  return links.map(({ from, to }) => ({
    from: `e${from.element}`,
    to: `e${to.element}`,
    label: [from.pad, to.pad].filter(Boolean).join(" → "),
  }));
}

const indented = (lines: readonly string[]) => lines.map((line) => `  ${line}`);

/** For Graphviz. */
export function toDot(plan: Plan): string {
  const escape = (text: string) => text.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;");
  const draw = ({ id, lines, children }: Box): string[] => {
    const own = `${id} [label="${lines.map(escape).join("\\n")}"];`;
    if (children.length === 0) return [own];
    return [`subgraph cluster_${id} {`, ...indented([own, ...children.flatMap(draw)]), "}"];
  };
  const body = [
    "rankdir=LR;",
    'node [shape=box, style=rounded, fontname="sans-serif", fontsize=11];',
    'edge [fontname="sans-serif", fontsize=9];',
    ...boxesOf(plan).flatMap(draw),
    ...arrowsOf(plan).map(({ from, to, label }) =>
      `${from} -> ${to}${label && ` [label="${escape(label)}"]`};`
    ),
  ];
  return ["digraph pipeline {", ...indented(body), "}\n"].join("\n");
}

/** For Markdown on GitHub, GitLab and others. */
export function toMermaid(plan: Plan): string {
  // Labels are read as HTML and as Markdown, so all ASCII marks but a few are written as codes.
  const escape = (text: string) =>
    text.replace(/[^\w =./,+\P{ASCII}-]|(?<![A-Za-z\d])_/gu, (mark) => `#${mark.charCodeAt(0)};`);
  const draw = ({ id, lines, children }: Box): string[] => {
    const label = `${id}["${lines.map(escape).join("<br>")}"]`;
    if (children.length === 0) return [label];
    return [`subgraph ${label}`, ...indented(children.flatMap(draw)), "end"];
  };
  const body = [
    ...boxesOf(plan).flatMap(draw),
    ...arrowsOf(plan).map(({ from, to, label }) =>
      `${from} -->${label && `|"${escape(label)}"|`} ${to}`
    ),
  ];
  return ["flowchart LR", ...indented(body), ""].join("\n");
}
