/**
 * Rewrites the top-level declarations of a built file, where esbuild leaves two faults.
 *
 * - It writes a class that mentions itself as `var Deque = class _Deque`, and users see that name when they print one.
 * - A user's bundler keeps every declaration that it cannot prove pure, with all that it refers to. A class with a
 *   member such as `[Symbol.dispose]` is one, and so is `1 << BITS`. Nothing in Corbel has an effect at import, so each
 *   is put in a call that is marked pure. It follows that a static block runs only if its class is used.
 */
import ts from "typescript";

type Edit = [start: number, end: number, text: string];

/** Whether every bundler sees by itself that evaluating `node` does nothing. */
function isPlain(node: ts.Node): boolean {
  if (ts.isClassExpression(node)) return !node.heritageClauses && node.members.every(isPlainMember);
  if (ts.isPrefixUnaryExpression(node)) return ts.isNumericLiteral(node.operand);
  if (ts.isArrayLiteralExpression(node)) return node.elements.every(isPlain);
  return ts.isLiteralExpression(node) || ts.isFunctionLike(node);
}

function isPlainMember(member: ts.ClassElement): boolean {
  if (ts.isClassStaticBlockDeclaration(member) || (member.name && ts.isComputedPropertyName(member.name))) return false;
  return !(ts.isPropertyDeclaration(member) && ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static);
}

/** Gives a class the name of its variable. Inside the class, both stood for the same thing. */
function nameClass(node: ts.ClassExpression, name: string): Edit[] {
  const afterKeyword = node.getStart() + "class".length;
  if (node.name === undefined) return [[afterKeyword, afterKeyword, ` ${name}`]];
  const alias = node.name.text;
  if (!alias.startsWith("_")) return [];
  const edits: Edit[] = [];
  const visit = (child: ts.Node): void => {
    if (ts.isIdentifier(child) && child.text === alias) edits.push([child.getStart(), child.end, name]);
    ts.forEachChild(child, visit);
  };
  visit(node);
  return edits;
}

function editsFor({ name, initializer }: ts.VariableDeclaration): Edit[] {
  if (initializer === undefined || !ts.isIdentifier(name)) return [];
  const edits = ts.isClassExpression(initializer) ? nameClass(initializer, name.text) : [];
  if (isPlain(initializer)) return edits;
  const { pos, end } = initializer;
  return [[pos, pos, " /* @__PURE__ */ (() => ("], ...edits, [end, end, "))()"]];
}

export function rewriteDeclarations(code: string): string {
  const file = ts.createSourceFile("chunk.js", code, ts.ScriptTarget.Latest, true);
  const edits = file.statements
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations.flatMap(editsFor));
  let [rewritten, done] = ["", 0];
  for (const [start, end, text] of edits) {
    rewritten += code.slice(done, start) + text;
    done = end;
  }
  return rewritten + code.slice(done);
}
