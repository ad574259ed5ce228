import { hexText, shellWord } from '../../../base/text.js';
import { formatMarch } from '../../../memory/march/format.js';
import type { MarchTest } from '../../../memory/march/test.js';
import type { Design } from '../shared/design.js';
import { LINUX_MACHINE } from './linux-machine.js';

/** A C string of ASCII text, in pieces that no compiler finds too long. */
function stringLiteral(text: string): string {
  return (text.match(/.{1,90}/g) ?? []).map((piece) => `    ${JSON.stringify(piece)},\n`).join('');
}

/** The command that reads the log, up to the memory's size, which only the running program knows. */
function diagnoseCommand({ backgrounds }: Design, test: MarchTest): string {
  const data = backgrounds.map((word) => (word === 0n ? 'solid' : hexText(word))).join(',');
  return `bistlab diagnose LOG --test ${shellWord(formatMarch(test))} --backgrounds ${data} --memory `;
}

function hookedTest(design: Design): string {
  const { name, macro, word, bits, elements, hasPauses } = design;
  const marching = elements.filter(({ order }) => order !== 'pause').length;
  const pause = `
/* A "del" element waits this many seconds. */
#ifndef ${macro}_PAUSE
#define ${macro}_PAUSE() sleep(1)
#endif`;
  return `/* ---- The test ---- */

#define ELEMENTS_IN_A_PASS (${marching}ul * ${macro}_BACKGROUNDS)

static size_t current_pass, all_passes, lines_left = 100000;
static unsigned long elements_done;

static void after_element(const volatile void *start, size_t bytes);

#define ${macro}_FLUSH(p, bytes) after_element((p), (bytes))${hasPauses ? pause : ''}
/* This copy has a name of its own, so that it does no harm to link ${name}.c as well. */
#define ${name}_run ${name}_run_on_linux
#include "${name}.c"

static void after_element(const volatile void *start, size_t bytes)
{
#ifdef CAN_FLUSH
    flush_cache(start, bytes);
#else
    (void)start;
    (void)bytes;
#endif
    /* A machine with bad RAM may not live to the end of the pass. */
    fflush(stdout);
    elements_done++;
    if (isatty(STDERR_FILENO)) {
        fprintf(stderr, "pass %zu of %zu: element %lu of %lu\\r", current_pass, all_passes, elements_done, ELEMENTS_IN_A_PASS);
    }
}

static void log_failure(size_t index, unsigned element, ${word} expected, ${word} actual)
{
    if (lines_left > 0) {
        lines_left--;
        printf("%u,0x%zx,0x%0${bits / 4}llx,0x%0${bits / 4}llx\\n", element, index, (unsigned long long)expected, (unsigned long long)actual);
    }
}`;
}

export function linuxMainText(design: Design, test: MarchTest): string {
  const { name, macro, title, word, bits } = design;
  const byteBits = Math.log2(bits / 8);
  const lineNote = byteBits > 0 ? ` Address line n is bit n + ${byteBits} of the offset in bytes.` : '';
  return `/*
 * Tests the RAM of a Linux machine: ${title}.
 *
 *     cc -O2 ${name}_main.c -o ${name}
 *     ./${name} 256M 3 > failures.csv
 *
 * The status is 0 for a pass, 1 for a failure, and 2 if the test could not run.
 * Define NO_CACHE_FLUSH where the instruction for that is forbidden.
 */
#define _DEFAULT_SOURCE 1
#include <ctype.h>
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

${LINUX_MACHINE}

${hookedTest(design)}

static const char *const diagnose_command[] = {
${stringLiteral(diagnoseCommand(design, test))}};

static void print_diagnose_command(FILE *file, size_t words)
{
    size_t piece;

    for (piece = 0; piece < sizeof diagnose_command / sizeof diagnose_command[0]; piece++) {
        fputs(diagnose_command[piece], file);
    }
    fprintf(file, "%zux${bits}\\n", words);
}

int main(int count, char **arguments)
{
    size_t bytes, words, failed_passes = 0;
    volatile ${word} *base;

    if (count < 2 || count > 4 || arguments[1][0] == '-') {
        fprintf(stderr,
                "usage: %s SIZE [PASSES [LINES]] > LOG\\n"
                "Tests SIZE bytes of RAM, such as 64M or 2G, once or PASSES times.\\n"
                "The log has the failed reads of the first pass that fails, up to %zu or LINES of them.\\n",
                arguments[0], lines_left);
        return 2;
    }
    bytes = number_from(arguments[1], 1);
    all_passes = count > 2 ? number_from(arguments[2], 0) : 1;
    lines_left = count > 3 ? number_from(arguments[3], 0) : lines_left;
    words = bytes / sizeof *base;
    if (bytes % sizeof *base != 0) {
        give_up(arguments[1], "the size must be a whole number of ${bits}-bit words");
    }

    fputs("${title}.\\n", stderr);
    base = (volatile ${word} *)take_memory(arguments[1], bytes);
    describe_cache(bytes);
    fprintf(stderr, "Addresses are virtual: only within a page of %ld bytes do they match the physical ones.\\n", sysconf(_SC_PAGESIZE));
    printf("# Addresses are virtual, and count words from %p.${lineNote}\\n# ", (void *)(uintptr_t)base);
    print_diagnose_command(stdout, words);
    fputs(${macro}_LOG_HEADER, stdout);

    for (current_pass = 1; current_pass <= all_passes; current_pass++) {
        const time_t start = time(NULL);
        const size_t room = lines_left;
        size_t failed;

        elements_done = 0;
        /* diagnose takes a log for a single pass. */
        failed = ${name}_run(base, words, failed_passes == 0 ? log_failure : NULL);
        if (failed_passes == 0 && failed > room) {
            fprintf(stderr, "warning: the log holds only the first %zu failed reads\\n", room);
        }
        failed_passes += failed != 0;
        fprintf(stderr, "pass %zu of %zu: %zu failed reads, in %.0f s    \\n", current_pass, all_passes, failed, difftime(time(NULL), start));
    }

    if (failed_passes != 0) {
        fprintf(stderr, "FAIL in %zu of %zu passes. To find the cause: ", failed_passes, all_passes);
        print_diagnose_command(stderr, words);
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fputs("error: the log could not be written\\n", stderr);
        return failed_passes != 0 ? 1 : 2;
    }
    if (failed_passes == 0) {
        fputs("PASS\\n", stderr);
    }
    return failed_passes != 0;
}
`;
}
