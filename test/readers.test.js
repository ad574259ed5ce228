import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../src/base/errors.js';
import { walkJson } from '../src/base/json-syntax.js';
import { LIMITS } from '../src/base/limits.js';
import { Random } from '../src/base/random.js';
import { readTable } from '../src/base/table/read-table.js';
import { memoryOf } from '../src/memory/array/geometry.js';
import { parseTwoPort } from '../src/memory/devices/two-port/parse.js';
import { formatTwoPort } from '../src/memory/devices/two-port/test.js';
import { parseFailLog } from '../src/memory/diagnose/fail-log.js';
import { failLogWriter } from '../src/memory/simulate/fail-log-writer.js';
import { formatPart, parsePart } from '../src/node/parts.js';
import { csvLine } from '../src/report/render/table.js';
import { slow, some } from './support/effort.js';
import { mutate } from './support/mutate.js';
import { readers } from './support/readers.js';

const READERS = await readers((path) => import(/* @vite-ignore */ `../src/${path}.ts`));
const SEED = Number(process.env.TEST_SEED ?? 1);
const CASES = Number(process.env.TEST_CASES ?? 200);

/** The faults of a file as a whole, which no line is to blame for. */
const OF_WHOLE_FILE = /^input:? (has no|holds no|is empty|is damaged|the netlist has no outputs|the top module may be)/;

const file = (text) => ({ name: 'input', text });
const read = (kind, text) => READERS[kind].read(file(text));

function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
}

describe.each(Object.entries(READERS))('the reader of %s', (kind, { samples, grown }) => {
  slow('gives a result or an error with its place, whatever is done to a good file', () => {
    for (const text of [...samples, grown(8)]) expect(read(kind, text)).toBeDefined();
    const random = new Random(SEED);
    let refused = 0;
    for (let round = 0; round < CASES; round++) {
      const text = mutate(random.pick(samples), random);
      const error = thrownBy(() => read(kind, text));
      if (!error) continue;
      refused++;
      const line = Number(/^input:(\d+):/.exec(error.message)?.[1]);
      const isPlaced =
        (line >= 1 && line <= text.split(/\r\n?|[\n\u0085\u2028]/).length) || OF_WHOLE_FILE.test(error.message);
      if (!(error instanceof InputError && isPlaced)) expect.fail(`${error.stack}\nfor ${JSON.stringify(text)}`);
    }
    expect(refused).toBeGreaterThan(0);
  });
});

// Marches, fault lists, netlists, patterns, weights and responses are read back beside their other tests.
describe('what is written reads back', () => {
  it('for a two-port march', () => {
    const parts = [
      ['r', 'w'],
      ['0', '1', 'p', '~p', '0x5a'],
      ['', '[y]', '[z]', '[a^1]'],
    ];
    const operation = fc.tuple(...parts.map((choices) => fc.constantFrom(...choices))).map((each) => each.join(''));
    const clock = fc.tuple(operation, fc.oneof(operation, fc.constant('n')), fc.boolean());
    const element = fc
      .tuple(fc.constantFrom('up', 'down', 'any'), fc.array(clock, { minLength: 1, maxLength: 4 }))
      .map(([order, clocks]) => `${order}(${clocks.map(([a, b, swaps]) => (swaps ? `${b}:${a}` : `${a}:${b}`))})`);
    const meaning = ({ elements }) =>
      elements.map(({ order, clocks }) => [
        order,
        clocks.map((ports) => ports.map((each) => each && { ...each, span: 0 })),
      ]);
    fc.assert(
      fc.property(fc.array(fc.oneof(element, fc.constant('del')), { minLength: 1, maxLength: 4 }), (elements) => {
        const test = parseTwoPort(elements.join(';'));
        expect(meaning(parseTwoPort(formatTwoPort(test)))).toEqual(meaning(test));
      }),
    );
  });

  it('for a fail log', () => {
    const memory = memoryOf('1Mx72');
    const [word, count] = [fc.bigInt(0n, memory.ones), fc.maxSafeNat()];
    const failure = fc
      .record({ cycle: count, element: count, run: count, address: fc.nat(2 ** 20 - 1), expected: word, actual: word })
      .filter(({ expected, actual }) => expected !== actual);
    fc.assert(
      fc.property(fc.array(failure, { maxLength: 4 }), (failures) => {
        const lines = [];
        failures.forEach(failLogWriter((line) => lines.push(line), { rdata: memory.bits }, ['run']));
        const text = lines.join('');
        expect(parseFailLog(file(text), memory)).toEqual(failures.map((each, at) => ({ ...each, line: at + 2 })));
      }),
    );
  });

  it('for a part', () => {
    const items = fc.array(
      fc.oneof(fc.bigInt(), fc.maxSafeInteger(), fc.string({ unit: 'binary' }), fc.constant('\u00a0\ufeff')),
    );
    fc.assert(
      fc.property(items, (values) => {
        const part = { bistlab: '1', kind: 'campaign', job: 'j', shard: { index: 1, count: 2 }, share: { values } };
        expect(parsePart(file(formatPart(part)))).toEqual(part);
      }),
    );
  });
});

it('takes as JSON just what JSON.parse takes', () => {
  const random = new Random(SEED);
  const sample = String.raw`{"a": [1, -0.5e+3, true, null, {}], "b\n\u00e9\"": {"c": [[], "\\"]}}`;
  for (let round = 0; round < 10 * CASES; round++) {
    const text = mutate(sample, random).replace(/[\u00a0\ufeff]/g, ' ');
    const error = thrownBy(() => walkJson(file(text), () => {}));
    if (/__proto__"; rename|nested at most/.test(error?.reason)) continue;
    expect(!error, text).toBe(!thrownBy(() => JSON.parse(text)));
  }
});

it.each([
  ['memory JSON', '{\n"words": 4,\n"bits": tru}', '3:9: this is not valid JSON: expected a value, but found "tru"'],
  ['memory JSON', '{\n"words": [4,]}', '2:13: this is not valid JSON: expected a value, but found "]"'],
  ['memory JSON', '{\n"words": 4\n', '2:11: this is not valid JSON: expected "," or "}", but found the end'],
  ['memory JSON', '\n{"words": 4}', '2:1: field "bits"'],
  ['Yosys JSON', '{"modules": {"t": {"cells": {\n"__proto__": {}}}}}', '2:1: nothing may be named "__proto__"'],
  ['Yosys JSON', '{"modules": {"t": {"attributes": {\n"top": {"valueOf": 1, "toString": 1}}}}}', '2:1: field'],
  ["monitor's tests", `# note\n${'0'.repeat(20)}\n\n7: ${'0'.repeat(20)}`, '4:4: test 2, '],
])('places the error in %s %j', (kind, text, message) => {
  expect(() => read(kind, text)).toThrow(`input:${message}`);
});

it.each(
  some([
    ['fail log', () => '\n'.repeat(LIMITS.tableLines) + 1, '5000001:1: a table may have at most 5,000,000 lines'],
    [
      'fault table',
      () => `\n${'<'.repeat(LIMITS.tableLineLength + 1)}`,
      '2:1: a line may have at most 100,000 characters',
    ],
    ['PUF responses', () => '1,'.repeat(LIMITS.tableColumns + 1), '1:1: a table may have at most 4,096 columns'],
    ['DRAM device', () => ' '.repeat(LIMITS.iniLength + 1), '1:1000001: an ini file may have at most 1,000,000'],
    ['part', () => '['.repeat(LIMITS.jsonDepth + 1), '1:101: JSON may be nested at most 100 deep'],
    [
      'system JSON',
      () => `[${'0,'.repeat(LIMITS.jsonValues)}`,
      '1:2000000: this kind of file may have at most 1,000,000',
    ],
  ]),
)('refuses %s past a limit', (kind, text, message) => {
  expect(() => read(kind, text())).toThrow(`input:${message}`);
});

it('refuses JSON with a vast number of wrong values', () => {
  const units = [{ name: 'a', type: 'b', busy: new Array(150_000).fill('x') }];
  expect(() => read('schedule JSON', JSON.stringify({ cycles: 1, types: {}, units }))).toThrow(InputError);
});

it('reads a port that has the name of a property of every object', () => {
  const text = READERS['Yosys JSON'].samples[0].replace('"a"', '"constructor"');
  expect(read('Yosys JSON', text).names).toContain('constructor[0]');
});

describe('where spaces part the cells', () => {
  it('a # starts a comment', () => {
    expect(readTable(file('# some words\nSAF 0x1 0 # more words'))).toMatchObject([
      { isComment: true, cells: ['some', 'words'] },
      { isComment: false, cells: ['SAF', '0x1', '0'] },
    ]);
  });

  it.each(['# actual expected address\n0x1 0x2 0x3', '# actual expected address\n1 0x1 0x2 0x3'])(
    'a log may have its header behind a #: %j',
    (text) => expect(read('fail log', text)).toEqual([{ actual: 1n, expected: 2n, address: 3, line: 2 }]),
  );
});

it('writes no CSV cell that a spreadsheet would run', () => {
  const text = fc.string({ unit: fc.constantFrom(...'=+-@＝ \t\r\n",;a1') });
  fc.assert(
    fc.property(text, (cell) => {
      const field = csvLine([cell]);
      const shown = field.startsWith('"') ? field.slice(1, -1).replaceAll('""', '"') : field;
      expect(shown === field).toBe(!/[",;\t\r\n]/.test(cell));
      expect([cell, `'${cell}`]).toContain(shown);
      expect([...'=+-@＝\t\r']).not.toContain(shown[0]);
      expect([...'=+-@＝']).not.toContain(shown.trimStart()[0]);
    }),
  );
});
