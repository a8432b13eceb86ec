// A package's README links to the manual and to other packages by relative paths, which lead nowhere from a tarball.
// So the files that it links to go into the tarball, under manual/ at their paths in the repository. Those pages link
// on to most of the manual, which would be heavier than many a package, so their other links become plain text.
import { cpSync, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';

/** Code comes first, so that what looks like a link inside it is passed over. */
const CODE_OR_LINK =
  /^```[\s\S]*?^```|`[^`]*`|(?<mark>!?)\[(?<text>(?:`[^`]*`|[^\]`])*)\]\((?![a-z]+:|#)(?<path>[^)\s#]+)(?<anchor>#[^)\s]*)?\)/gm;

/** Copies the README of `folder`, such as `packages/client`, and what it links to, to the staged package `target`. */
export function copyReadme({ root, folder, target }) {
  const readme = `${folder}/README.md`;
  const read = (page) => readFileSync(join(root, page), 'utf8');

  /** The path in the repository that a link leads to. A link to a package leads to its README. */
  function follow(page, path) {
    const linked = posix.join(posix.dirname(page), path);
    if (!existsSync(join(root, linked))) throw new Error(`${page} links to ${path}, which does not exist.`);
    const inside = posix.join(linked, 'README.md');
    return statSync(join(root, linked)).isDirectory() && existsSync(join(root, inside)) ? inside : linked;
  }

  /** Each linked path's place in the tarball. */
  const places = new Map([[readme, 'README.md']]);
  for (const { groups } of read(readme).matchAll(CODE_OR_LINK)) {
    const linked = groups.path && follow(readme, groups.path);
    if (!linked || places.has(linked)) continue;
    places.set(linked, linked.startsWith(`${folder}/`) ? posix.relative(folder, linked) : `manual/${linked}`);
  }

  function relinked(page) {
    return read(page).replace(CODE_OR_LINK, (whole, mark, text, path, anchor = '') => {
      if (!path) return whole;
      const linked = follow(page, path);
      if (!places.has(linked)) return `${text} (\`${linked}\` in Marquise's repository)`;
      return `${mark}[${text}](${posix.relative(posix.dirname(places.get(page)), places.get(linked))}${anchor})`;
    });
  }

  for (const [linked, place] of places) {
    mkdirSync(dirname(join(target, place)), { recursive: true });
    if (linked.endsWith('.md')) writeFileSync(join(target, place), relinked(linked));
    else cpSync(join(root, linked), join(target, place), { recursive: true });
  }
}
