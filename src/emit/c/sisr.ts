import { hexText } from '../../base/text.js';
import { listOf } from '../../sequences/binary.js';
import { internalStep, mirrored } from '../../sequences/lfsr.js';
import { reciprocalOf } from '../../sequences/polynomial.js';
import type { Sisr } from '../../sequences/signature-register.js';
import type { TransparentDesign } from './transparent-design.js';

// An external-XOR register needs a parity of its whole state at each clock, which a small table cannot give. So the C
// keeps what the stages will add to the feedback at the coming clocks, bit j for the clock j from now. That steps like
// a reflected CRC, and converts to the register's state exactly.

function constant(value: number): string {
  return `UINT32_C(${hexText(value >>> 0, 32)})`;
}

/** What a 1 that enters stage 1 adds to the coming feedback. */
function echoOf({ polynomial }: Sisr): number {
  return Number(polynomial >> 1n);
}

function stepTable(table: string, sisr: Sisr): string {
  // The register is padded to 32 stages, since it may be narrower than the nibble that enters it.
  const clock = mirrored(internalStep(reciprocalOf(sisr.polynomial) << BigInt(32 - sisr.width)), 32);
  const entries = listOf(16, (nibble) => constant(clock(clock(clock(clock(nibble))))));
  const rows = listOf(4, (row) => `    ${entries.slice(4 * row, 4 * row + 4).join(', ')},\n`);
  return `static const uint32_t ${table}[16] = {\n${rows.join('')}};`;
}

/** Defines `feed` and `state`, after the prefix. */
export function sisrFunctions({ name, macro, word, bits, sisr }: TransparentDesign): string {
  return `/*
 * The SISR is kept as "pending": bit j is what its stages will add to the feedback j clocks
 * from now. In that form one look-up makes four clocks.
 */
${stepTable(`${name}_steps`, sisr)}

/* Takes a word, lowest bit first. */
static uint32_t ${name}_feed(uint32_t pending, ${word} data)
{
    unsigned nibble;

    for (nibble = 0; nibble < ${bits / 4}; nibble++) {
        pending = (pending >> 4) ^ ${name}_steps[(pending ^ (uint32_t)data) & 15u];
        data = (${word})(data >> 4);
    }
    return pending;
}

/* The stages, with stage 1 as the top bit. echo is the polynomial, shifted right by one. */
static uint32_t ${name}_state(uint32_t pending, uint32_t echo)
{
    uint32_t state = 0;
    uint32_t stage;

    for (stage = UINT32_C(1) << (${macro}_SIGNATURE_BITS - 1); stage != 0; stage >>= 1, echo >>= 1) {
        if ((pending & stage) != 0) {
            state |= stage;
            pending ^= echo;
        }
    }
    return state;
}`;
}

/** Defines `turn` and `unfeed`, after the prefix, for the second half of a symmetric test. */
export function reciprocalFunctions({ name, word, bits, sisr }: TransparentDesign): string {
  const reciprocal = sisr.reciprocal();
  return `/* The same for the reciprocal polynomial. */
${stepTable(`${name}_steps_back`, reciprocal)}

static const uint8_t ${name}_mirror[16] = {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15};

/* Loads the reciprocal SISR with the stages in reverse order. */
static uint32_t ${name}_turn(uint32_t state)
{
    uint32_t pending = 0;
    uint32_t echo;

    for (echo = ${constant(echoOf(reciprocal))}; state != 0; state >>= 1, echo >>= 1) {
        if ((state & 1u) != 0) {
            pending ^= echo;
        }
    }
    return pending;
}

/* Gives the reciprocal SISR a word, highest bit first. */
static uint32_t ${name}_unfeed(uint32_t pending, ${word} data)
{
    unsigned nibble;

    for (nibble = 0; nibble < ${bits / 4}; nibble++) {
        pending = (pending >> 4) ^ ${name}_steps_back[(pending ^ ${name}_mirror[data >> ${bits - 4}]) & 15u];
        data = (${word})(data << 4);
    }
    return pending;
}`;
}

/** An expression for the state of this SISR, from the variable `pending`. */
export function stateExpression(name: string, sisr: Sisr): string {
  return `${name}_state(pending, ${constant(echoOf(sisr))})`;
}
