import { option } from '../../base/options.js';
import type { MarchTest } from '../../memory/march/test.js';
import { checkReads } from '../../memory/plan/array-test.js';
import { slicingOf } from '../../memory/plan/slices.js';
import { type EmittedFile, emittedFile } from '../files.js';
import { headerText } from './header.js';
import { linuxMainText } from './host/linux-main.js';
import { logText } from './log.js';
import { runtimeText } from './runtime/source.js';
import { designOf, type EmitCOptions, outlineOf } from './shared/design.js';
import { startupText } from './startup.js';
import { transparentDesignOf } from './transparent-design.js';
import { transparentHeaderText } from './transparent-header.js';
import { transparentText } from './transparent-source.js';

export type { EmitCOptions };

export function sourceFile(name: string, text: string): EmittedFile {
  return emittedFile(name, text, ['/* ', ' */']);
}

/**
 * Writes a march test in C99: a header, the start-up test, the run-time test and the fail log's formatter.
 * A transparent test is a header and one source.
 */
export function emitC(test: MarchTest, options: EmitCOptions = {}): EmittedFile[] {
  if (test.isTransparent) {
    const design = transparentDesignOf(test, options);
    return [
      sourceFile(`${design.name}.h`, transparentHeaderText(design)),
      sourceFile(`${design.name}.c`, transparentText(design)),
    ];
  }
  const design = designOf(test, options);
  checkReads(test);
  return [
    sourceFile(`${design.name}.h`, headerText(design)),
    sourceFile(`${design.name}.c`, startupText(design)),
    sourceFile(`${design.name}_runtime.c`, runtimeText(design)),
    sourceFile(`${design.name}_log.c`, logText(design)),
    ...(options.main ? [sourceFile(`${design.name}_main.c`, linuxMainText(design, test))] : []),
  ];
}

/** What the C that `emitC` writes with these options will miss, unless the user does something about it. */
export function firmwareWarnings(test: MarchTest, options: EmitCOptions = {}): string[] {
  const { hasPauses, macro } = outlineOf(test, options);
  const { slice, addressTest } = slicingOf(options);
  const warnings = [];
  if (hasPauses) warnings.push(`the test has pauses, which take no time until you define ${macro}_PAUSE()`);
  if (options.checker === 'symmetric') {
    warnings.push(
      'the symmetric checker can pass with no RAM fitted, where a read returns the last value on the bus; ' +
        'use the signature checker for an external chip',
    );
  }
  if (!test.isTransparent && !addressTest && !options.main) {
    warnings.push(
      `the run-time test misses faults between words ${slice} or more apart, and so most stuck and bridged ` +
        `address lines; ${option('addressTest')} adds steps that find those lines`,
    );
  }
  return warnings;
}
