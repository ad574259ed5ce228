import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseDevice } from '../../../src/memory/dram/config.js';
import { ROOT } from '../../support/cli.js';

export const sourceOf = (...parts) => ({ name: parts.at(-1), text: readFileSync(join(...parts), 'utf8') });

export const DDR3_SOURCE = sourceOf(ROOT, 'examples/dram', 'ddr3.ini');
export const DDR3 = parseDevice(DDR3_SOURCE);
