import { basename } from 'node:path';
import { InputError } from '../../base/errors.js';
import type { Fault } from '../../memory/faults/fault.js';
import { looksLikeFaults, parseFaults, splitFaultList, unionOf } from '../../memory/faults/list.js';
import { findFaults, nearestFaults } from '../../memory/faults/sets.js';
import { findCatalogueTest, nearestTest } from '../../memory/march/catalogue.js';
import { looksLikeMarch, parseMarch } from '../../memory/march/parse.js';
import type { MarchTest } from '../../memory/march/test.js';
import { displayPath, exists, readText } from '../../node/files.js';
import { warn } from './output.js';

const LOOKS_LIKE_PATH = /^[^{}()<>;$]*(?:\/|\.[a-z]\w{0,7}$)/i;

/** A built-in name wins over a file of that name, so that a command means the same in every folder. */
export function warnIfShadowed(name: string): void {
  if (exists(name) && !exists(`${name}/.`)) warn(`"${name}" is a built-in name; write ./${name} for the file`);
}

/** A `TEST` argument: a catalogue name, a file, `-` for standard input, or inline notation. */
export function loadTest(argument: string): MarchTest {
  const named = /^\.{0,2}\/|^-$/.test(argument) ? undefined : findCatalogueTest(argument);
  if (named) {
    warnIfShadowed(argument);
    return named;
  }
  if (exists(argument) || (LOOKS_LIKE_PATH.test(argument) && !looksLikeMarch(argument))) {
    const file = displayPath(argument);
    return parseMarch(readText(argument), { name: basename(file), file });
  }
  if (looksLikeMarch(argument) || argument.trim() === '') return parseMarch(argument);
  if (/^march$/i.test(argument))
    throw new InputError(`unknown test "${argument}"; a name with a space needs quotes, as in "March C-"`);
  const hint = nearestTest(argument) || '; "bistlab list tests" shows the catalogue';
  throw new InputError(`unknown test "${argument}": it is no catalogue name, file or march notation${hint}`);
}

/** A `FAULTS` argument: a comma-separated list of sets, families, files and faults. */
export function loadFaults(argument: string): readonly Fault[] {
  const items = argument.includes(',') && exists(argument) ? [argument] : splitFaultList(argument);
  if (items.length === 0) throw new InputError('the fault list is empty; name a set such as "static", or a file');
  const lists = items.map((item) => loadFaultItem(item));
  return lists.length === 1 ? lists[0] : unionOf(lists);
}

export function loadFaultItem(item: string, nearestOther = (_name: string) => ''): readonly Fault[] {
  const named = findFaults(item);
  if (named) {
    warnIfShadowed(item);
    return named;
  }
  if (!exists(item) && looksLikeFaults(item)) return parseFaults(item);
  if (exists(item) || LOOKS_LIKE_PATH.test(item)) return parseFaults(readText(item), { file: displayPath(item) });
  const hint = nearestOther(item) || nearestFaults(item) || '; "bistlab list faults" shows the names';
  throw new InputError(`unknown faults "${item}": it is no set, family, file or fault primitive${hint}`);
}

/** What tells one list of faults from another. */
export function namesOf(faults: readonly (Fault | string)[]): string[] {
  return faults.map((fault) => (typeof fault === 'string' ? fault : `${fault.family} ${fault.name}`));
}
