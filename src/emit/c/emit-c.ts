import type { MarchTest } from '../../memory/march/test.js';
import { type EmittedFile, emittedFile } from '../files.js';
import { designOf, type EmitCOptions } from './design.js';
import { headerText } from './header.js';
import { logText } from './log.js';
import { runtimeText } from './runtime.js';
import { startupText } from './startup.js';

export type { EmitCOptions };

/** Writes a march test in C99: a header, the start-up test, the run-time test and the fail log's formatter. */
export function emitC(test: MarchTest, options: EmitCOptions = {}): EmittedFile[] {
  const design = designOf(test, options);
  const file = (ending: string, text: string) => emittedFile(design.name + ending, text, ['/* ', ' */']);
  return [
    file('.h', headerText(design)),
    file('.c', startupText(design)),
    file('_runtime.c', runtimeText(design)),
    file('_log.c', logText(design)),
  ];
}
