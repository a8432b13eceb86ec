// What users can build on, as a sorted list of lines: exports and their members, commands and flags, and routes.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PrometheusRoutes } from '../../../../packages/server/dist/http/prometheus/routes.js';
import { makeRoutes } from '../../../../packages/server/dist/http/routes.js';
import { program } from '../../../cli/src/program.js';
import { ROOT } from '../support/index.js';

const manifestOf = (name) => JSON.parse(readFileSync(join(ROOT, 'packages', name, 'package.json'), 'utf8'));

function declarationFile(specifier, from) {
  if (specifier.startsWith('.')) return join(dirname(from), specifier.replace(/\.js$/, '.d.ts'));
  const [, name, ...subpath] = specifier.split('/');
  return join(ROOT, 'packages', name, manifestOf(name).exports[['.', ...subpath].join('/')].types);
}

/** Each name that a declaration file exports, with its members. The compiler's output is regular enough to match. */
function exportsOf(file) {
  const text = readFileSync(file, 'utf8').replace(/\/\*\*[\s\S]*?\*\//g, '');
  const found = new Map();
  const add = (name, members = []) => found.set(name, [...(found.get(name) ?? []), ...members]);
  for (const [, name, body] of text.matchAll(/^export (?:declare )?(?:abstract )?\w+ (\w+)(.*(?:\n[ }].*)*)/gm)) {
    const members = body.matchAll(/^ {4}(?!private |protected )(?:static |readonly |get |set )*([\w.[\]]+)\??[(:<]/gm);
    add(
      name,
      [...members].map(([, member]) => member),
    );
  }
  for (const [, list, specifier] of text.matchAll(/^export (?:type )?(\*|\{.*\})(?: from '(.*)')?;/gm)) {
    const source = specifier ? exportsOf(declarationFile(specifier, file)) : new Map();
    const names =
      list === '*' ? [...source.keys()].map((name) => [name, name]) : list.matchAll(/(?:type )?(\w+)(?: as (\w+))?/g);
    for (const [, name, alias = name] of names) add(alias, source.get(name));
  }
  return found;
}

function* packageLines() {
  for (const name of readdirSync(join(ROOT, 'packages'))) {
    for (const subpath of Object.keys(manifestOf(name).exports).filter((subpath) => subpath !== './internal')) {
      const specifier = `@marquise/${name}${subpath.slice(1)}`;
      for (const [exported, members] of exportsOf(declarationFile(specifier))) {
        yield* [exported, ...members.map((member) => `${exported}.${member}`)].map((item) => `${specifier} ${item}`);
      }
    }
  }
}

function* commandLines(command, path) {
  yield path;
  for (const { long, argChoices = [] } of command.options) {
    yield* [long, ...argChoices.map((choice) => `${long} ${choice}`)].map((flag) => `${path} ${flag}`);
  }
  for (const child of command.commands) yield* commandLines(child, `${path} ${child.name()}`);
}

export function currentApi() {
  const routes = [...makeRoutes(), ...new PrometheusRoutes().list()].flatMap(([path, { methods }]) =>
    methods.map((method) => `route ${path} ${method}`),
  );
  return [...new Set([...packageLines(), ...commandLines(program(), 'marquise'), ...routes])].sort();
}
