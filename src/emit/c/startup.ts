import type { Design } from './design.js';
import { backgroundTable, marchStatements, wholeRunHooks } from './march.js';

function checkFunction({ name, macro, word }: Design): string {
  return `/* Reads one word, and counts and reports it if it is wrong. */
static void ${name}_check(${name}_tally *tally, size_t index, unsigned element, ${word} expected)
{
    const ${word} actual = ${macro}_READ(&tally->base[index]);

    if (actual != expected) {
        /* A count that wrapped around could look like a pass. */
        if (tally->failed != SIZE_MAX) {
            tally->failed++;
        }
        if (tally->report != NULL) {
            tally->report(index, element, expected, actual);
        }
    }
}

`;
}

export function startupText(design: Design): string {
  const { name, macro, title, word } = design;
  return `/* The destructive start-up test: ${title}. ${name}.h describes the hooks. */
#include "${name}.h"

${wholeRunHooks(design)}

${backgroundTable(design, `${name}_backgrounds`)}

typedef struct {
    volatile ${word} *base;
    ${name}_on_failure report;
    size_t failed;
} ${name}_tally;

${design.reads > 0 ? checkFunction(design) : ''}/* One run of the test. "any" goes upward. */
static void ${name}_march(${name}_tally *tally, size_t words, ${word} background)
{
    volatile ${word} *const base = tally->base;
${marchStatements(design, { check: `${name}_check(tally`, pause: `${macro}_PAUSE` })}
}

size_t ${name}_run(volatile ${word} *base, size_t words, ${name}_on_failure report)
{
    ${name}_tally tally;
    unsigned run;

    tally.base = base;
    tally.report = report;
    tally.failed = 0;
    for (run = 0; run < ${macro}_BACKGROUNDS; run++) {
        ${name}_march(&tally, words, ${name}_backgrounds[run]);
    }
    return tally.failed;
}
`;
}
