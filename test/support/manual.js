import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './cli.js';

/** The pages of the manual, as paths from the root. */
export const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const FENCED_BLOCK = /^( *)```(\w*)\n(.*?)^\1```/gms;

const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');

export const proseOf = (page) => textOf(page).replace(FENCED_BLOCK, '');

export function allBlocksOf(page) {
  return [...textOf(page).matchAll(FENCED_BLOCK)].map(([, indent, language, body]) => ({
    language,
    body: body.replace(new RegExp(`^${indent}`, 'gm'), ''),
  }));
}

/** The contents of a page's code blocks in one language. */
export function blocksOf(page, language) {
  return allBlocksOf(page)
    .filter((block) => block.language === language)
    .map((block) => block.body);
}

/** A command goes on after a backslash, and to the end of a here-document. */
const COMMAND = /^(?:.*\\\n)*(?:.*<<'?(\w+)'?.*\n[\s\S]*?\n\1(?=\n|$)|.*)/;

/** The commands of a page's `console` blocks, each with the output that is shown under it. */
export function sessionsOf(page) {
  return blocksOf(page, 'console')
    .flatMap((block) => block.split(/^\$ /m).slice(1))
    .map((session) => {
      const [command] = COMMAND.exec(session);
      return { command, shown: session.slice(command.length) };
    });
}

/** The links within the project, each as the path from the root and the anchor, if it has one. */
export function linksOf(page) {
  return [...proseOf(page).matchAll(/\]\(([^)#:\s]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
    target: path ? join(page, '..', path) : page,
    anchor,
  }));
}

/** The anchors of a page's headings, as GitHub spells them. */
export function anchorsOf(page) {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}
