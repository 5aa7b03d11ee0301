import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** Every `ts` code block in the Markdown files and in the packages' doc comments. */
export function findExamples() {
  const listing = ["ls-files", "--cached", "--others", "--exclude-standard", "*.md", "packages/*.ts"];
  const files = execFileSync("git", listing, { cwd: root, encoding: "utf8" }).trim().split("\n");
  return files
    .filter((file) => !/\.test(-d)?\.ts$/.test(file) && existsSync(join(root, file)))
    .flatMap((file) => {
      const source = readFileSync(join(root, file), "utf8");
      const text = file.endsWith(".md") ? source : source.replace(/^ *\* ?/gm, "");
      return [...text.matchAll(/^```ts\n(.*?)^```$/gms)].map((match) => ({
        file,
        line: text.slice(0, match.index).split("\n").length,
        code: file.endsWith(".md") ? match[1] : withOwnImports(file, match[1]),
      }));
    });
}

/** A doc comment may use the names that its own entry point exports without importing them. */
function withOwnImports(file, code) {
  if (/^import /m.test(code)) return code;
  const [, name, subpath = ""] = /^packages\/([^/]+)\/src(\/node|\/redis|\/keyv|\/metrics)?\//.exec(file);
  const index = readFileSync(join(root, `packages/${name}/src${subpath}/index.ts`), "utf8");
  const exported = [...index.matchAll(/export (type )?\{(.*?)\}/gs)].flatMap(([, type = "", list]) =>
    list.split(",").map((item) => item.trim() && type + item.trim()),
  );
  const declared = new Set([...code.matchAll(/^(?:const|let|function|class) (\w+)/gm)].map((match) => match[1]));
  const words = new Set(code.match(/\w+/g));
  const used = exported.filter((item) => words.has(item.replace("type ", "")) && !declared.has(item));
  return `import { ${used.join(", ")} } from "@corbel/${name}${subpath}";\n${code}`;
}

/** Turns `expression; // => value` and `expression; // throws ErrorName` into assertions. */
export function withAssertions(code) {
  const source = ts.createSourceFile("example.ts", code, ts.ScriptTarget.Latest, true);
  const edits = [];
  const visit = (node) => {
    const claim = ts.isExpressionStatement(node) && /^ *\/\/ (=>|throws) (.*)/.exec(code.slice(node.end));
    if (!claim) return ts.forEachChild(node, visit);
    const actual = node.expression.getText();
    const text =
      claim[1] === "=>"
        ? `expect(${actual}).toEqual<unknown>(${claim[2]});`
        : `await expect(async () => ${actual}).rejects.toHaveProperty("name", "${/\w+/.exec(claim[2])}");`;
    edits.unshift({ start: node.getStart(), end: node.end + claim[0].length, text });
  };
  visit(source);
  const checked = edits.reduce((text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end), code);
  const stray = /\/\/ (=>|throws) .*/.exec(checked);
  if (stray) throw new Error(`"${stray[0]}" must follow an expression statement, on its last line`);
  return `import { expect } from "vitest";\n${checked}`;
}
