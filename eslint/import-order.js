// Two ESLint rules that keep imports going one way. Both count imports of types, re-exports and dynamic imports.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';

/** Calls `check` with each relative import, and the absolute path of the file that it names. */
function onImports(context, check) {
  const visit = (node) => {
    const specifier = node.source?.value;
    if (typeof specifier === 'string' && specifier.startsWith('.')) {
      check(node, resolve(dirname(context.filename), specifier));
    }
  };
  return {
    ImportDeclaration: visit,
    ImportExpression: visit,
    ExportNamedDeclaration: visit,
    ExportAllDeclaration: visit,
    TSImportType: visit,
  };
}

/**
 * The option gives, for each folder that has folders in it, its entries from the top down. An entry may import only
 * those after it. A file that is not listed comes first.
 */
const folderOrder = {
  meta: { schema: [{ type: 'object' }] },
  create(context) {
    const [orders] = context.options;
    const partsOf = (path) => relative(context.cwd, path).split(sep);
    const from = partsOf(context.filename);
    return onImports(context, (node, target) => {
      const to = partsOf(target);
      const depth = from.findIndex((part, index) => part !== to[index]);
      if (depth < 0) return;
      const parent = from.slice(0, depth).join('/');
      const order = orders[parent] ?? [];
      const isFile = (parts) => depth === parts.length - 1;
      const unlisted = [from, to].find((parts) => !isFile(parts) && !order.includes(parts[depth]));
      if (unlisted) {
        context.report({ node, message: `Give ${parent}/${unlisted[depth]} a place in eslint/folder-order.js.` });
      } else if (order.indexOf(to[depth]) < order.indexOf(from[depth])) {
        context.report({ node, message: `This import goes up: in ${parent}, ${to[depth]} is above ${from[depth]}.` });
      }
    });
  },
};

const RELATIVE_IMPORT = /(?:from |import\(?) ?'(\.[^']+\.tsx?)'/g;

function importsOf(path) {
  const text = existsSync(path) ? readFileSync(path, 'utf8') : '';
  return [...text.matchAll(RELATIVE_IMPORT)].map(([, specifier]) => resolve(dirname(path), specifier));
}

const noCircle = {
  meta: { schema: [] },
  create(context) {
    const visited = new Set();
    /** The chain of imports from `path` back to the file being checked, or null if there is none. */
    const chainBack = (path) => {
      if (path === context.filename) return [path];
      if (visited.has(path)) return null;
      visited.add(path);
      for (const next of importsOf(path)) {
        const chain = chainBack(next);
        if (chain) return [path, ...chain];
      }
      return null;
    };
    return onImports(context, (node, target) => {
      const names = chainBack(target)?.map((path) => relative(dirname(context.filename), path));
      if (names) context.report({ node, message: `This import closes a circle: ${names.join(' → ')}.` });
    });
  },
};

export default { rules: { 'folder-order': folderOrder, 'no-circle': noCircle } };
