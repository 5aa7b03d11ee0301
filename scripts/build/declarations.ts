/**
 * Rewrites the top-level declarations of a built file, where esbuild leaves three faults.
 *
 * - It writes a class that mentions itself as `var Deque = class _Deque`, and users see that name when they print one.
 * - It turns `const` into `var`. V8 folds a constant into the code that it optimises, but loads a variable each time.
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

function namesIn(node: ts.Node): string[] {
  return ts.isIdentifier(node) ? [node.text] : node.getChildren().flatMap(namesIn);
}

/** What `node` assigns to, if it is an assignment of any kind. */
function targetOf(node: ts.Node): ts.Node | undefined {
  const { FirstAssignment, LastAssignment, PlusPlusToken, MinusMinusToken } = ts.SyntaxKind;
  if (ts.isForInStatement(node) || ts.isForOfStatement(node)) return node.initializer;
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    return kind >= FirstAssignment && kind <= LastAssignment ? node.left : undefined;
  }
  const isUnary = ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node);
  return isUnary && [PlusPlusToken, MinusMinusToken].includes(node.operator) ? node.operand : undefined;
}

/** Every name that may be assigned, in any scope. */
function assignedNames(file: ts.SourceFile): Set<string> {
  const names = new Set<string>();
  const visit = (node: ts.Node): void => {
    const target = targetOf(node);
    if (target && !ts.isPropertyAccessExpression(target) && !ts.isElementAccessExpression(target)) {
      for (const name of namesIn(target)) names.add(name);
    }
    ts.forEachChild(node, visit);
  };
  visit(file);
  return names;
}

function isConstant({ name, initializer }: ts.VariableDeclaration, assigned: ReadonlySet<string>): boolean {
  if (initializer === undefined || !ts.isIdentifier(name) || assigned.has(name.text)) return false;
  // An enum reads its own variable while it is being made.
  return !(ts.isCallExpression(initializer) && namesIn(initializer).includes(name.text));
}

export function rewriteDeclarations(code: string): string {
  const file = ts.createSourceFile("chunk.js", code, ts.ScriptTarget.Latest, true);
  const assigned = assignedNames(file);
  const edits = file.statements.filter(ts.isVariableStatement).flatMap(({ declarationList: list }): Edit[] => {
    const keyword = list.getChildAt(0);
    const text = list.declarations.every((item) => isConstant(item, assigned)) ? "const" : keyword.getText();
    return [[keyword.getStart(), keyword.end, text], ...list.declarations.flatMap(editsFor)];
  });
  let [rewritten, done] = ["", 0];
  for (const [start, end, text] of edits) {
    rewritten += code.slice(done, start) + text;
    done = end;
  }
  return rewritten + code.slice(done);
}
