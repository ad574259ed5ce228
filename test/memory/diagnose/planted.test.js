import { expect, test } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { diagnoseLog } from '../../../src/memory/diagnose/diagnose-log.js';
import { catalogueTest } from '../../../src/memory/march/catalogue.js';
import { addressIn, BASE, faultyMemory, TESTERS } from '../../support/tester-logs.js';

const WORDS = 256;
const LINES = Math.log2(WORDS);
const CASES = Number(process.env.BISTLAB_CASES ?? (process.env.BISTLAB_THOROUGH ? 40 : 3));

/** Each makes a fault within one byte of the word, and says what its diagnosis must be. */
const FAULTS = {
  stuck: ({ random, from }) => dataLine({ kind: 'stuck', bit: from + random.below(8), value: random.below(2) }),
  intermittent: ({ random, from }) => dataLine({ kind: 'intermittent', bit: from + random.below(8), rate: 0.06 }),
  bridge({ random, from }) {
    const first = from + random.below(7);
    const fault = { kind: 'bridge', first, second: first + 1, wired: random.pick(['and', 'or']) };
    return { fault, cause: { kind: 'data-line', dataBits: [first, first + 1], addressBits: [] } };
  },
  lane({ random, from }) {
    const fault = {
      kind: 'lane',
      bit: from,
      floats: random.below(2) === 0,
      value: random.below(2),
      from: random.pick([0, WORDS / 2]),
    };
    return {
      fault,
      cause: { kind: 'lane', dataBits: Array.from({ length: 8 }, (_, at) => from + at), addressBits: [] },
    };
  },
  cell({ random, from, bits, isHalved }) {
    const fault = {
      kind: 'cell',
      word: 2 + random.below(WORDS - 2),
      bit: from + random.below(8),
      value: random.below(2),
    };
    const address = addressIn({ bits }, isHalved ? fault.word % (WORDS / 2) : fault.word);
    return { fault, address, cause: { kind: 'cell', dataBits: [fault.bit], addressBits: [] } };
  },
  // The highest line leaves no gaps between its failures, and so looks like a bad range unless the data counts.
  address({ random, bits }) {
    const lines = [...new Set([random.below(LINES - 1), ...(random.below(3) ? [] : [random.below(LINES - 1)])])];
    return addressLines({ kind: 'address', lines, value: random.below(2) }, lines, bits);
  },
  'address-bridge'({ random, bits }) {
    const first = random.below(LINES - 1);
    return addressLines(
      { kind: 'address-bridge', first, second: first + 1, wired: random.pick(['and', 'or']) },
      [first, first + 1],
      bits,
    );
  },
};

function dataLine(fault) {
  return { fault, cause: { kind: 'data-line', dataBits: [fault.bit], addressBits: [] } };
}

function addressLines(fault, lines, bits) {
  const addressBits = lines.map((line) => line + Math.log2(bits / 8)).sort((a, b) => a - b);
  return { fault, cause: { kind: 'address-line', dataBits: [], addressBits } };
}

const isOfAddress = (kind) => kind.startsWith('address');

/** One or two faults that a log can tell apart: in different bytes, and not so far apart as to look like a narrow bus. */
function plant(tester, bits, random) {
  const kinds = tester.kinds ?? Object.keys(FAULTS);
  const first = random.pick(kinds);
  const second = random.pick(
    kinds.filter((kind) => !(isOfAddress(kind) && isOfAddress(first)) && (kind !== 'lane' || first !== 'lane')),
  );
  // A bad lane in the low bytes would hide all that counting data says of the address lines.
  const isHiding = [first, second].includes('lane') && [first, second].some(isOfAddress);
  const byte = isHiding && bits > 16 ? 2 + random.below(bits / 8 - 2) : random.below(bits / 8);
  return (random.below(2) ? [first] : [first, second]).map((kind, at) =>
    FAULTS[kind]({ random, from: 8 * (byte ^ at), bits, isHalved: tester.format === 'memtester' }),
  );
}

/** A tenth of the lines is lost, but none that `isKept`; a tenth comes twice; and sometimes a part of the run comes again. */
function worn(lines, isKept, random) {
  const kept = lines
    .filter((line) => random.below(10) > 0 || isKept(line))
    .flatMap((line) => (random.below(10) ? [line] : [line, line]));
  return random.below(3) ? kept : [...kept, ...kept.slice(0, random.below(kept.length))];
}

/** Plants faults, and returns the log and those of them that leave a trace in it. */
function wornLog(tester, seed) {
  const random = new Random(...seed);
  const bits = random.pick(tester.widths);
  const planted = plant(tester, bits, random);
  const print = (some) => {
    const faults = some.map(({ fault }) => fault);
    return tester.print(faultyMemory({ words: WORDS, bits }, faults, new Random(...seed, 1)), new Random(...seed, 2));
  };
  const { head, lines } = print(planted);
  const without = (left) => new Set(print(planted.filter((each) => each !== left)).lines);
  const cells = planted.filter(({ fault }) => fault.kind === 'cell').map(without);
  const printed = worn(lines, (line) => cells.some((others) => !others.has(line)), random);
  const shown = planted.filter((each) => {
    const others = without(each);
    return printed.some((line) => !others.has(line));
  });
  return { bits, shown, count: printed.length, text: [...head, ...printed, ''].join(tester.separator ?? '\n') };
}

const SETUPS = [...Object.keys(TESTERS).map((name) => [name, false]), ['csv', true]];
const summary = ({ kind, dataBits, addressBits }) => `${kind} data ${dataBits} address ${addressBits}`;

test.each(SETUPS)(
  'faults planted under %s (test known: %s) are its only causes',
  { timeout: 600_000 },
  (name, isKnown) => {
    const tester = TESTERS[name];
    const misses = [];
    let checked = 0;
    for (let round = 0; checked < CASES; round++) {
      const { bits, shown, count, text } = wornLog(tester, [round, name.length, Number(process.env.TEST_SEED ?? 0)]);
      if (count === 0) continue;
      checked++;
      const backgrounds = ['solid', `0x${'5'.repeat(bits / 4)}`];
      const known = { test: catalogueTest('March C-'), memory: `${WORDS}x${bits}`, base: BASE, backgrounds };
      const { diagnosis } = diagnoseLog({ name, text }, { byteAddresses: name === 'csv', ...(isKnown && known) });
      expect(diagnosis).toMatchObject({ format: tester.format, failures: count });

      const found = [...diagnosis.causes.map(summary), ...diagnosis.unexplained.map(() => 'unexplained')].sort();
      const wanted = shown.map(({ cause }) => summary(cause)).sort();
      // Behind faulty address lines, a cell has several addresses.
      const isAliased = shown.some(({ fault }) => isOfAddress(fault.kind));
      const isPlaced = ({ address }) =>
        !address || isAliased || diagnosis.causes.some(({ place }) => place.includes(`0x${address.toString(16)} `));
      if (`${found}` !== `${wanted}` || !shown.every(isPlaced))
        misses.push(
          `round ${round}, ${bits} bits, ${JSON.stringify(shown.map(({ fault }) => fault))}: ${found.slice(0, 4).join('; ')}`,
        );
    }
    expect(misses).toEqual([]);
  },
);
