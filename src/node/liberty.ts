import type { Source } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { decodeText } from '../base/text.js';
import type { CellLibrary } from '../logic/liberty/cell.js';
import { parseLiberty } from '../logic/liberty/parse.js';
import { displayPath, readBytes } from './files.js';

/** Reads Liberty files. Only one is held at a time. */
export function readLiberty(paths: readonly string[]): CellLibrary {
  // The first file that has a cell counts.
  return new Map(
    paths
      .map((path) => [...parseLiberty(sourceOf(path))])
      .reverse()
      .flat(),
  );
}

function sourceOf(path: string): Source {
  return { name: displayPath(path), text: decodeText(readBytes(path, LIMITS.libertyBytes)) };
}
