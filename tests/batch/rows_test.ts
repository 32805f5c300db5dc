// Reading rows: each form that a spreadsheet saves gives the same values, or a message that says why not.
import { assertEquals, assertMatch, assertRejects } from "@std/assert";
import fc from "fast-check";
import { Buffer } from "node:buffer";
import { openRows } from "../../cli/batch/rows/mod.ts";
import { CheckError } from "../../mod.ts";
import { DENO, denoRun, ROOT, scratch, succeed } from "../support/system.ts";

type Content = string | Uint8Array;

const latin = (text: string) => Buffer.from(text, "latin1");
const utf16 = (text: string) => Buffer.from(text, "utf16le");

/** Each row as its line and its values. A variable that ends in "?" has a default. */
async function read(content: Content, variables = "name code", file = "rows.csv") {
  await using folder = await scratch();
  await Deno.writeFile(folder(file), Buffer.from(content));
  using rows = await openRows(
    folder(file),
    variables.split(" ").map((word) => ({
      name: word.replace("?", ""),
      required: !/\?/.test(word),
    })),
  );
  const all = await Array.fromAsync(rows, ({ line, values }) => [line, ...values.values()]);
  assertEquals(rows.count, all.length);
  return { all, warnings: rows.warnings.map((text) => text.replace(folder(""), "")) };
}

async function refusal(...args: Parameters<typeof read>): Promise<string> {
  const { problems }: CheckError = await assertRejects(() => read(...args), CheckError);
  return problems.map(({ message }) => message.replace(/^.*?\/rows\./, "rows.")).join("\n");
}

Deno.test("every way of saving a sheet gives the same rows, each with its line", async () => {
  const plain = "name,code\nZoë,007\nAnn,1.10\n";
  const forms: [Content, number, number][] = [
    [plain, 2, 3],
    [plain.trim(), 2, 3],
    [`\ufeff${plain.replaceAll("\n", "\r\n")}\x1a`, 2, 3],
    [plain.replaceAll("\n", "\r"), 2, 3],
    [plain.replaceAll("\n", "\r\r\n"), 2, 3],
    [latin(plain.replaceAll(",", ";")), 2, 3],
    [utf16(`\ufeff${plain.replaceAll(",", "\t")}`), 2, 3],
    [utf16(plain), 2, 3],
    [utf16(`\ufeff${plain}`).swap16(), 2, 3],
    [plain.replaceAll(",", ", "), 2, 3],
    [`sep=:\n${plain.replaceAll(",", ":")}`, 3, 4],
    ["Guests, by name;;\nName\n;;\n Code ;x;NAME\n007;1,5;Zoë\n\n;;\n1.10;;Ann;;\n;;\n", 5, 8],
    ['"","name","a\r\nb","code"\r\n"1","Zoë","c\r\n\r\nd","007"\r\n"2","Ann","","1.10"', 3, 6],
    ["name,code\nZoë,007\n\ufeffname,code\nAnn,1.10\n", 2, 4],
    [
      '[\n{"name": "Zoë", "code": 007},\n{\n"Code": 1.10, "x": [{"}": "\\""}], "name": "Ann"}]',
      2,
      3,
    ],
    [
      utf16('\ufeff{"name":"Zo\\u00eb","code":"007"}\r\n\r\n{}\r\n{"name":"Ann","code":1.10}'),
      1,
      4,
    ],
  ];
  for (const [content, first, second] of forms) {
    const all = [[first, "Zoë", "007"], [second, "Ann", "1.10"]];
    assertEquals(await read(content), { all, warnings: [] }, String(content));
  }
});

Deno.test("values stay as they were typed", async () => {
  const values = async (...args: Parameters<typeof read>) =>
    (await read(...args)).all.map((row) => row.slice(1));
  assertEquals(
    await values('{"a":12345678901234567890,"b":-1E3,"c":true,"d":null}', "a b c d? e?"),
    [["12345678901234567890", "-1E3", "true"]],
  );
  assertEquals(await values('name\tcode\n5" nail\t"Hi" there\n a \t\n'), [
    ['5" nail', '"Hi" there'],
    [" a ", ""],
  ]);
  assertEquals(await values("Name\nSmith, J.; Jr\nname\n", "name"), [["Smith, J.; Jr"], ["name"]]);
  assertEquals(await values(latin("name\n\x93Fran\xe7a\x94 \x805\n"), "name"), [["“França” €5"]]);
  assertEquals(await values("First Name,a,A\n1,2,3\n", "first_name A a"), [["1", "3", "2"]]);
  assertEquals(await values("name,code\n"), []);
});

Deno.test("a file that is wrong or ambiguous gets its line, the cause and the cure", async () => {
  const cases: [Content, RegExp, string?][] = [
    [
      "name,cdoe\nAnn,1\n",
      /^rows.csv:1: The variable "code" has no column and no default. Is "cdoe"/,
    ],
    [
      '[{"name":"Ann"}]',
      /^rows.csv: The variable "code" has no .* The columns are "name"\. [^\n]*$/,
    ],
    ["Ann,1\nBob,2\n", /No column is named for a variable.* must name "name"\.$/, "name?"],
    ["name,code,Name\n", /:1: Columns 1 and 3, "name" and "Name", are both the variable "name"/],
    ["NAME\nAnn\n", /:1: The column "NAME" could be the variable "name" or "Name"/, "name Name"],
    ["name,x;code\n", /:1: The columns could be separated by commas or by semicolons/],
    ["Name,Party\n\nname,age\nAnn,3\n", /:1: Both this line and line 3 could be/, "name"],
    ["name,code\nA,B,1\nC,2\nD,E,3\n", /:2: This row has 3 cells.*comma in quotes.\n.*:4: /],
    ['name,code\nA,1\n"B,2\nC,3\n', /:3: A quote \("\) opens a value in this row/],
    ['name,code\n"A,1\nB,2\n"C",3\n', /:2: A quote/],
    [`name,code\n"A,1\n${"B,2\n".repeat(300_000)}`, /:2: A quote/],
    [latin("name,code\nA,1\n\xc8\xe2\xe0\xed,2\n"), /:3: "Èâàí" looks misread.* as UTF-8/],
    [latin("name,code\nRen\x8ee,1\n"), /:2: "RenŽe" looks misread/],
    [latin("name,code\nZo\xc3\xab,1\nZo\xeb,2\n"), /:2: "ZoÃ«" looks misread[^\n]*$/],
    [latin("\xef\xbb\xbfname,code\nZo\xeb,2\n"), /:2: .* has bytes that are not UTF-8/],
    ["PK\x03\x04\0\0[Content_Types].xml", /an \.xlsx.* Save the sheet as CSV/],
    ["PK\x03\x04\0mimetypeapplication/vnd.oasis.opendocument.spreadsheet", /\.ods.* as CSV/],
    [latin("\xd0\xcf\x11\xe0\xa1\xb1"), /\.xls,.* as CSV/],
    ["\x89PNG\r\n\x1a\n\0\0", /This is not text/],
    [" \n\n", /no header and no rows/],
    ['{"name":"A","code":1}\n{"name":"B"}', /^rows.csv:2: This row has no "code"/],
    ['{"name":"A","code":[1]}', /:1: "code" holds a list or an object/],
    ['{"name":"A","name":"B","code":1}', /:1: Columns 1 and 2/],
    ['{"rows":[{"name":"A","code":1}]}', /If "rows" holds the rows/],
    ['[["name","code"]]', /:1: "\[" stands where a row should start/],
    ['[{"name":"A","code":1},\n{"name":"B",}]', /:2: This object is not valid JSON/],
    ['[{"name":"A","code":1},\n{"name":"B"', /:2: This object never ends/],
    ['[{"name":"A","code":1},\n', /:1: This list has no "\]"/],
    [`name,code\n${"A,B,C\n".repeat(25)}`, /:21: [^\n]*\nrows.csv: There are 5 more mistakes/],
  ];
  for (const [content, message, variables] of cases) {
    assertMatch(await refusal(content, variables), message);
  }
  await assertRejects(() => openRows("/no/rows.csv", []), CheckError, 'Cannot read "/no/rows.csv"');
  await assertRejects(() => openRows("/dev/zero", []), CheckError, "This is not text");
});

Deno.test("a misspelt column, a short row and a total are warned of", async () => {
  const { warnings } = await read("name,code,titel\nAnn\nTotal,2\n", "name code title?");
  assertEquals(warnings, [
    'rows.csv:1: The variable "title" has no column, so it keeps its default. Is "titel" meant to be it?',
    'rows.csv:2: This row ends before "code", which is left empty.',
    "rows.csv:3: This row looks like a total. Remove it if it is one.",
  ]);
});

Deno.test("any table comes back as it was written", async () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a0.,;\t|" \n\\{}[:é€字😀'), maxLength: 6 });
  const table = fc.array(fc.tuple(cell.map((text) => `${text}x`), cell, cell), { minLength: 1 });
  const form = fc.record({
    separator: fc.constantFrom(",", ";", "\t", "json", "jsonl"),
    end: fc.constantFrom("\n", "\r\n", "\r"),
    encoding: fc.constantFrom("utf8" as const, "utf16le" as const),
    mark: fc.constantFrom("", "\ufeff"),
    gap: fc.nat(2),
    // Moves the rows across the end of the first piece that is read.
    padding: fc.oneof(fc.constant(0), fc.integer({ min: 65_400, max: 65_536 })),
  });
  const property = fc.asyncProperty(table, form, async (rows, { separator, gap, ...form }) => {
    const isJson = separator.startsWith("json");
    const quote = (text: string) =>
      /["\n]/.test(text) || text.includes(separator) ? `"${text.replaceAll('"', '""')}"` : text;
    const padding = " ".repeat(form.padding / (form.encoding === "utf8" ? 1 : 2));
    const header = ["Name", "other", "code"].join(separator);
    let text = `${separator === "json" ? "[" : isJson ? "" : header}${padding}\n`;
    const expected = rows.map(([name, other, code], index) => {
      text += "\n".repeat(gap);
      const line = text.split("\n").length;
      const comma = separator === "json" && index < rows.length - 1 ? "," : "";
      text += isJson
        ? `${JSON.stringify({ code, other, name }, null, gap)}${comma}\n`
        : `${[name, other, code].map(quote).join(separator)}\n`;
      return [line, name, code];
    });
    text = `${form.mark}${text}${separator === "json" ? "]" : ""}`.replaceAll("\n", form.end);
    const file = isJson ? `rows.${separator}` : "rows.txt";
    assertEquals((await read(Buffer.from(text, form.encoding), "name code", file)).all, expected);
  });
  await fc.assert(property, { seed: 16, numRuns: 100 });
});

Deno.test("100,000 rows are read twice in a heap too small for them, as they first were", async () => {
  await using folder = await scratch();
  const lines = Array.from({ length: 100_000 }, (_, n) => `${n},${"x".repeat(20)}\n`);
  await Deno.writeTextFile(folder("rows.csv"), `code,name\n${lines.join("")}`);
  await Deno.writeTextFile(
    folder("twice.ts"),
    `import { openRows } from ${JSON.stringify(`${ROOT}/cli/batch/rows/mod.ts`)};
    using rows = await openRows("rows.csv", [{ name: "code" }, { name: "name" }]);
    await Deno.writeTextFile("rows.csv", "saved again");
    let right = 0;
    for (const _ of [1, 2]) {
      for await (const { line, values } of rows) right += values.get("code") === String(line - 2);
    }
    console.log(right);`,
  );
  const flags = ["--allow-all", "--v8-flags=--max-old-space-size=20"];
  const { stdout } = await succeed(DENO, denoRun(folder("twice.ts"), flags), { cwd: folder.path });
  assertEquals(stdout, "200000\n");
});
