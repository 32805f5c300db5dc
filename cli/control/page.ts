/**
 * The control port's page. It is the same for every run, and puts all that it is told in as text.
 * @module
 */
import { createHash } from "node:crypto";

const STYLE = `
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
body { max-width: 46rem; margin: 1.5rem auto; padding: 0 1rem }
h1 { font-size: 1.25rem } h2 { font-size: 1rem; margin: 1.5rem 0 .5rem }
img { display: block; width: 100%; max-height: 60vh; object-fit: contain; background: #000 }
[hidden] { display: none !important }
table { width: 100%; border-collapse: collapse }
th, td { text-align: left; padding: .25rem 1rem .25rem 0; border-bottom: 1px solid #8884 }
td, li { overflow-wrap: anywhere }
#fields label { display: grid; grid-template-columns: 9rem 1fr; margin-bottom: .5rem }
textarea, button { font: inherit } textarea { field-sizing: content; resize: none }
.bad { color: #d33 }
`;

const SCRIPT = `
const $ = (id) => document.getElementById(id);
const make = (tag, textContent = "") => Object.assign(document.createElement(tag), { textContent });
const fields = new Map();
// An address with a login in it cannot be fetched.
const at = (path) => new URL(path, location.origin + location.pathname);

async function call(path, method = "GET", body) {
  const response = await fetch(at(path), { method, body: body && JSON.stringify(body) });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

function say(id, text, isBad) {
  $(id).textContent = text;
  $(id).className = isBad ? "bad" : "";
}

function showVariables(variables) {
  for (const { name, value, fixed } of variables) {
    if (!fields.has(name)) {
      const [label, input] = [make("label"), make("textarea")];
      Object.assign(input, { name, rows: 1, disabled: Boolean(fixed) });
      if (fixed) input.placeholder = "Cannot be set: " + fixed;
      label.append(make("span", name), input);
      $("fields").append(label);
      fields.set(name, input);
    }
    // A field that has not been typed in follows the run.
    const input = fields.get(name);
    const isTyped = input.value !== input.defaultValue;
    input.defaultValue = value ?? "";
    if (!isTyped) input.value = input.defaultValue;
  }
  $("form").hidden = variables.length === 0;
}

function show({ uptime, flowing, sources, sinks, warnings, variables }) {
  const seconds = Math.floor(uptime / 1000);
  const two = (value) => String(Math.floor(value) % 60).padStart(2, "0");
  const time = Math.floor(seconds / 3600) + ":" + two(seconds / 60) + ":" + two(seconds);
  say("state", (flowing ? "Running" : "No frames are flowing") + ", up " + time, !flowing);
  $("switch").hidden = sources.length === 0;
  $("forced").checked = sources.some(({ forced }) => forced);
  $("source").textContent =
    sources.map(({ source, reason }) => "Showing " + source.replace(/^f\\w+$/, "the $&") + ": " + reason).join(". ");
  $("sinks").replaceChildren(...sinks.map(({ kind, target = "", state, viewers, frames, drops }) => {
    const row = make("tr");
    row.append(...[kind + " " + target, state, viewers, frames, drops].map((it) => make("td", it)));
    row.cells[1].className = state === "running" ? "" : "bad";
    return row;
  }));
  $("warned").hidden = warnings.length === 0;
  $("warnings").replaceChildren(...warnings.toReversed().map(({ message }) => make("li", message)));
  showVariables(variables);
}

async function refresh() {
  try {
    show(await call("status"));
    const response = await fetch(at("snapshot.jpg"));
    $("picture").hidden = !response.ok;
    const [before, blob] = [$("picture").src, await response.blob()];
    if (response.ok) $("picture").src = URL.createObjectURL(blob);
    URL.revokeObjectURL(before);
  } catch (error) {
    say("state", error instanceof TypeError ? "The run has ended, or cannot be reached" : error.message, true);
  }
}

async function send(path, method, body) {
  await call(path, method, body)
    .then(() => say("result", "Done."), (error) => say("result", error.message, true));
  await refresh();
}

$("form").onsubmit = (event) => {
  event.preventDefault();
  const typed = [...fields].filter(([, input]) => input.value !== input.defaultValue);
  send("vars", "PATCH", Object.fromEntries(typed.map(([name, input]) => [name, input.value])));
};
$("forced").onchange = () => send("fallback", "PUT", { forced: $("forced").checked });
for (;; await new Promise((resolve) => setTimeout(resolve, 1000))) {
  if (!document.hidden) await refresh();
}
`;

const HTML = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>gstpipe</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
<h1 id="state">Connecting</h1>
<img id="picture" alt="The picture now" hidden>
<p id="switch" hidden>
  <label><input id="forced" type="checkbox"> Show the slate</label><br>
  <small id="source"></small>
</p>
<form id="form" hidden>
  <h2>Variables</h2>
  <div id="fields"></div>
  <button>Set</button>
</form>
<p id="result" role="status"></p>
<h2>Sinks</h2>
<table>
  <thead><tr><th>Sink<th>State<th>Viewers<th>Frames<th>Drops</thead>
  <tbody id="sinks"></tbody>
</table>
<section id="warned" hidden><h2>Last warnings</h2><ul id="warnings"></ul></section>
<script type="module">${SCRIPT}</script>
</html>
`;

const allowed = (text: string) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

/** The page may run its own script and style, and reach nothing but this port. */
export function page(): Response {
  const policy =
    `default-src 'none'; script-src ${allowed(SCRIPT)}; style-src ${allowed(STYLE)}; ` +
    "img-src blob: data:; connect-src 'self'; form-action 'none'; frame-ancestors 'none'";
  return new Response(HTML, {
    headers: { "content-type": "text/html; charset=utf-8", "content-security-policy": policy },
  });
}
