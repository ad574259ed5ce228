import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeEach, describe, expect, it } from 'vitest';
import { verilogFiles } from '../../src/emit/mbist/emit-verilog.js';
import {
  catalogue,
  catalogueTest,
  emitProgram,
  faultSet,
  parseFaults,
  parseMarch,
  simulate,
  symmetric,
  transparent,
  wordOriented,
} from '../../src/index.js';
import { memoryOf } from '../../src/memory/array/geometry.js';
import { play } from '../../src/memory/plan/player.js';
import { backgrounds } from '../../src/sequences/backgrounds/backgrounds.js';
import { lineFaults } from '../../src/sequences/line-faults.js';
import { faults, marchTests, readingTests } from '../support/arbitraries.js';
import { cases, slow, some } from '../support/effort.js';
import { requireTools } from '../support/tools.js';
import { workbench } from '../support/verilog.js';

const MARCH_C = catalogueTest('March C-');
const hasPause = (test) => test.elements?.some(({ order }) => order === 'pause');

beforeEach((context) => requireTools(context, 'iverilog', 'verilator', 'yosys'));

/** Builds a design, without the data sheet. `edit` may change its files first. */
function build(test, memory, options = {}, edit = (text) => text) {
  const built = verilogFiles(test, memory, { ...(hasPause(test) && { pauseCycles: 7 }), ...options });
  const design = { ...built.design.target, pauseCycles: built.design.settings.pauseCycles };
  const files = built.files.map(({ name, text }) => ({ name, text: edit(text, name.slice(0, -2)) }));
  const bench = workbench(files);
  return {
    ...bench,
    design,
    files,
    run: (...more) =>
      bench.simulate(
        files.map(({ name }) => name),
        ...more,
      ),
  };
}

/** The simulator's accesses as the testbench prints them, with the clocks of pauses counted in. */
function simulatorTrace({ program, runs, memory, pauseCycles, checking }) {
  const lines = [];
  let [after, waited] = [0, 0];
  const access = (cycle, _element, address, isWrite, data) => {
    lines.push(
      `access ${cycle + waited} ${isWrite ? 'w' : 'r'} 0x${address.toString(16)}${isWrite ? ` 0x${data.toString(16)}` : ''}`,
    );
    return false;
  };
  const pause = () => {
    waited += pauseCycles;
  };
  const passes = checking?.prediction ? [checking.prediction, program] : [program];
  for (const run of runs) for (const pass of passes) after = play(pass, run, memory, { access, pause }, { after });
  return lines;
}

function expectSameAccesses(built, design = built.design) {
  const lines = built.run('+trace').trimEnd().split('\n');
  expect(
    lines.slice(
      0,
      lines.findIndex((line) => !line.startsWith('access')),
    ),
  ).toEqual(simulatorTrace(design));
  expect(lines.filter((line) => /^(WRONG|PASS|FAIL)/.test(line))).toEqual(['PASS']);
}

const shapes = fc.record({ words: fc.integer({ min: 1, max: 70 }), bits: fc.constantFrom(1, 2, 7, 32, 33, 70) });
const settings = fc.record({
  orders: fc.constantFrom(['counter'], ['gray'], ['lfsr'], ['automaton']),
  backgrounds: fc.constantFrom(
    ['solid'],
    ['solid'],
    ['0x1'],
    ['checkerboard'],
    ['standard', 'stripes'],
    ['inverted-lfsr:3:1+x^2+x^5'],
    ['lfsr:1'],
    ['lfsr:2:1+x+x^3', 'checkerboard', 'inverted-lfsr:2'],
  ),
  latency: fc.constantFrom(1, 1, 0, 2, 5),
  failureMode: fc.constantFrom('continue', 'stop', 'log'),
});

describe('accesses equal the simulator, cycle for cycle', () => {
  it.each(some(catalogue().map(({ name }) => name)))('for %s', (name) => {
    expectSameAccesses(build(catalogueTest(name), '11x3'));
  });

  slow('for random tests, shapes and options', () => {
    const property = fc.property(
      readingTests(),
      shapes,
      settings,
      fc.constantFrom(undefined, undefined, 50),
      (test, memory, options, programSize) => {
        const built = build(test, memory, { ...options, programSize });
        expectSameAccesses(built);
        built.lint('mbist.v');
      },
    );
    fc.assert(property, { numRuns: cases(40) });
  });

  it.each(some(['gray', 'lfsr', 'automaton']))('in %s order at awkward depths', (order) => {
    for (const words of [3, 5, 33, 129, 683, 1023])
      expectSameAccesses(build(catalogueTest('MATS+'), { words, bits: 1 }, { orders: [order] }));
  });

  it.each(
    some([
      [{ pattern: 'forced-transition', passes: 3 }, '13x1', { seed: 5 }],
      [{ pattern: 'forced-transition', passes: 1 }, '6x70', { latency: 3, failureMode: 'log' }],
      [{ pattern: 'dadwrd', passes: 6 }, '9x32', { latency: 0 }],
      [
        { pattern: 'checkerboard' },
        { words: 24, bits: 4, mux: 4, scramble: ['a0^a3'], invert: 'r1' },
        { orders: ['lfsr'] },
      ],
      [wordOriented(catalogueTest('March LR'), 12), '5x12', { backgrounds: ['solid', 'checkerboard'] }],
      [parseMarch(`any(w0) ${'up(r0,w1) down(r1,w0) '.repeat(200)}`), '2x1', {}],
    ]),
  )('for unusual test %#', (test, memory, options) => {
    const built = build(test, memory, options);
    expectSameAccesses(built);
    built.lint('mbist.v');
    built.synthesise('mbist.v');
  });

  it('for a program loaded at run time', () => {
    const other = parseMarch('{down(w1); del; down(r1,w0,r0); up(r0,w1); any(r1)}');
    const options = { programSize: 12, pauseCycles: 7, backgrounds: ['standard'] };
    const loaded = build(other, '6x4', options);
    const load = `reset; for (at = 0; at < 8; at = at + 1) @(negedge clk) {prog_we, prog_addr, prog_data} = {1'b1, at[3:0], image[at]}; @(negedge clk) prog_we = 0;`;
    const [program] = emitProgram(other);
    const image = [...program.text.matchAll(/^([\da-f]{2}) /gm)].map(
      ([, code], at) => `initial image[${at}] = 7'h${code};`,
    );
    // The other test's own testbench checks the run. Every reset restores March C-, so each is followed by a load.
    const edit = (text, name) =>
      name === 'mbist_tb'
        ? loaded.files
            .at(-1)
            .text.replace('always #5', `reg [6:0] image [0:7];\n${image.join('\n')}\n$&`)
            .replace(/^ +reset;$/gm, load)
        : text;
    expectSameAccesses(build(MARCH_C, '6x4', options, edit), loaded.design);
  });
});

describe('data that follows the step', () => {
  const LAYOUT = { words: 64, bits: 1, scramble: ['a1', 'a3', 'a5', 'a0', 'a2', 'a4'] };
  const PAPER = { orders: ['automaton'], backgrounds: ['inverted-lfsr:18:1+x^2+x^5'] };
  const flipFlops = (built) =>
    Object.entries(built.synthesise('mbist.v')).reduce((sum, [cell, count]) => sum + (/DFF/.test(cell) ? count : 0), 0);

  slow('gives the controller of Kim, Yun and Park, with a 5-bit data register and its copy', () => {
    const built = build(MARCH_C, LAYOUT, PAPER);
    const writes = [...built.run('+trace').matchAll(/^access \d+ w (\w+) (\w+)/gm)].slice(0, 12);
    expect(writes.map(([, address]) => Number(address))).toEqual([0, 32, 48, 24, 60, 6, 15, 25, 62, 3, 7, 13]);
    expect(writes.map(([, , data]) => Number(data)).join('')).toBe('101001000010');
    expectSameAccesses(built);
    built.lint('mbist.v');
    // Five more count the runs, and one holds the expected bit for a clock.
    expect(flipFlops(built) - flipFlops(build(MARCH_C, LAYOUT, { orders: ['automaton'] }))).toBe(5 + 5 + 5 + 1);
  });

  it.each(
    some([
      ['{down(w0); down(r0,w1); del; down(r1,w0); up(r0); up(r0,w1)}', '13x7', { orders: ['gray'], latency: 3 }],
      ['{down(w0); down(r0,w1); del; up(r1)}', '9x40', { programSize: 9, orders: ['lfsr'], latency: 0 }],
      ['{up(w0); up(r0)}', '1x3', { failureMode: 'stop' }],
    ]),
  )('matches the simulator for %s on %s', (notation, memory, options) => {
    for (const backgrounds of [
      ['inverted-lfsr:3:1+x^2+x^5'],
      ['lfsr:1'],
      ['solid', 'lfsr:2:1+x+x^3', 'inverted-lfsr:1'],
    ]) {
      const built = build(parseMarch(notation), memory, { ...options, backgrounds });
      expectSameAccesses(built);
      built.lint('mbist.v');
    }
  });

  it.each([{ pipeline: 2, clear: true }, { access: 'apb', programmable: true }, { spareWords: 2 }])(
    'combines with %j',
    (options) => {
      const backgrounds = ['inverted-lfsr:2:1+x^2+x^5', 'standard'];
      expect(build(MARCH_C, '11x7', { ...options, orders: ['automaton'], backgrounds }).run()).toMatch(/PASS\n$/);
    },
  );

  it('stands still in spare rows, so that the words get the data that was graded', () => {
    const port = { clock: 'CK', enable: 'CE', write: 'WE', address: 'A', dataIn: 'D', dataOut: 'Q' };
    const memory = { module: 'ram', words: 8, bits: 3, mux: 2, ports: [port], spares: { rows: 1 } };
    const watch = 'always @(posedge CK) if (CE && WE && A < 8) $display("w 0x%0h 0x%0h", A, D);\nendmodule';
    const options = { orders: ['gray'], backgrounds: ['inverted-lfsr:3:1+x^2+x^5'] };
    const built = build(MARCH_C, memory, options, (text) =>
      /^module ram\b/m.test(text) ? text.replace('endmodule', watch) : text,
    );
    const wanted = simulatorTrace(built.design).flatMap((line) => line.match(/w .*/) ?? []);
    const output = built.run();
    expect(output.match(/^w .*/gm).slice(0, wanted.length)).toEqual(wanted);
    expect(output).toMatch(/PASS\n$/);
  });

  it('finds a coupling inside a word, which solid data misses', () => {
    const cells = [
      { address: 2, bit: 0 },
      { address: 2, bit: 1 },
    ];
    const inject = [{ kind: 'cells', fault: parseFaults('<0;1/0/->')[0], cells }];
    expect(build(MARCH_C, '8x2', { inject }).run()).toMatch(/fail 0.*PASS\n$/s);
    expect(build(MARCH_C, '8x2', { ...PAPER, inject }).run()).toMatch(/fail 1, fail_addr 0x2.*PASS\n$/s);
  });
});

describe('with injected faults', () => {
  const cellFaults = fc
    .tuple(
      faults({ cells: 3, depth: 2 }),
      fc.shuffledSubarray([0, 1, 2, 3, 4, 5], { minLength: 3 }),
      fc.array(fc.nat(2), { minLength: 3, maxLength: 3 }),
      fc.boolean(),
    )
    .map(([fault, addresses, bits, isOneWord]) => {
      const shares = isOneWord && fault.kind === 'primitives';
      return {
        kind: 'cells',
        fault,
        cells: addresses
          .slice(0, fault.cells)
          .map((address, at) => (shares ? { address: addresses[0], bit: at } : { address, bit: bits[at] })),
      };
    });
  const busFaults = fc.record({
    kind: fc.constantFrom('address-line', 'data-line'),
    fault: fc.constantFrom(...lineFaults(3)),
  });

  slow('logs exactly the failures of the simulator', () => {
    let failing = 0;
    const tests = fc.oneof(readingTests(), fc.constantFrom(catalogueTest('March G'), catalogueTest('March RAW')));
    const injections = fc.array(fc.oneof({ arbitrary: cellFaults, weight: 5 }, { arbitrary: busFaults, weight: 1 }), {
      minLength: 1,
      maxLength: 2,
    });
    const property = fc.property(tests, injections, settings, (test, inject, options) => {
      const built = build(test, '6x3', { ...options, inject, failureMode: 'log' });
      const { failures, runs } = simulate(test, '6x3', { ...options, inject });
      expect(built.run()).toMatch(/PASS\n$/);
      const rows = readFileSync(join(built.cwd, 'mbist_failures.csv'), 'utf8').trimEnd().split('\n').slice(1);
      const fields = ({ element, address, expected, actual, run }) =>
        [element, address, expected, actual, ...(runs.length > 1 ? [run] : [])].map(Number);
      expect(rows.map((row) => row.split(',').map(Number))).toEqual(failures.map(fields));
      failing += failures.length > 0;
    });
    fc.assert(property, { numRuns: cases(150) });
    expect(failing).toBeGreaterThan(cases(50));
  });

  const stuck = (address, bit = 0) => ({ kind: 'cells', fault: parseFaults('SA1')[0], cells: [{ address, bit }] });

  it.each([0, 1, 3])('stops %i accesses after the first wrong read', (latency) => {
    const output = build(MARCH_C, '8x2', { inject: [stuck(2), stuck(5)], failureMode: 'stop', latency }).run('+trace');
    // The fill takes 8 clocks, and words 0 and 1 two each, so the read of word 2 is access 13.
    expect(output.match(/^access/gm)).toHaveLength(13 + latency);
    expect(output).toMatch(/fail 1, fail_addr 0x2\n.*\nPASS/);
  });

  it.each(
    some([
      [[], 'fail 0, repaired 0'],
      [[stuck(7), stuck(7, 1)], 'fail 0, repaired 1'],
      [[stuck(0), stuck(7)], 'fail 0, repaired 1'],
      [
        [
          {
            kind: 'cells',
            fault: parseFaults('AF-C')[0],
            cells: [
              { address: 1, bit: 0 },
              { address: 4, bit: 0 },
            ],
          },
        ],
        'fail 0, repaired 1',
      ],
      [[stuck(0), stuck(3), stuck(7)], 'fail 1, repaired 1'],
    ]),
  )('repairs case %# with two spare words, or says that it cannot', (inject, verdict) => {
    for (const latency of [0, 1, 2]) {
      const output = build(MARCH_C, '8x2', { inject, spareWords: 2, latency }).run();
      expect(output).toContain(verdict);
      expect(output).toMatch(/PASS\n$/);
    }
  });
});

describe('transparent tests', () => {
  const ordinary = fc.oneof(
    marchTests().filter(({ elements }) => elements.filter(({ order }) => order !== 'pause').length > 1),
    fc.constantFrom(MARCH_C),
  );
  const tests = fc
    .tuple(ordinary, fc.boolean())
    .map(([test, mirrors]) => (mirrors ? symmetric(test) : transparent(test)));

  slow('make the accesses of the simulator, and leave random contents unchanged', () => {
    const options = fc.record({
      latency: fc.nat(1),
      orders: fc.constantFrom(['counter'], ['lfsr']),
      polynomial: fc.constantFrom(undefined, '1+x', '1+x+x^4'),
    });
    const property = fc.property(tests, shapes, options, (test, memory, chosen) => {
      const built = build(test, memory, chosen);
      expectSameAccesses(built);
      expect(built.run()).toContain('ok: random contents pass, and end unchanged');
      built.lint('mbist.v');
    });
    fc.assert(property, { numRuns: cases(15) });
    build(symmetric(MARCH_C), '64x8').synthesise('mbist.v');
  });

  slow('give the verdict of the simulator on random contents, also where the signature aliases', () => {
    const seen = new Set();
    const placed = fc.tuple(
      fc.constantFrom(...faultSet('classic', 'RDF', 'DRDF')),
      fc.shuffledSubarray([0, 1, 2, 3, 4, 5], { minLength: 2 }),
      fc.nat(2),
    );
    const property = fc.property(tests, placed, fc.nat(99), (test, [fault, addresses, bit], seed) => {
      const inject = [
        { kind: 'cells', fault, cells: addresses.slice(0, fault.cells).map((address) => ({ address, bit })) },
      ];
      const [contents] = backgrounds('random:1', memoryOf('6x3'), seed);
      const image = [5, 4, 3, 2, 1, 0].map((address) => `3'd${contents.word(address)}`);
      const built = build(test, '6x3', { inject, polynomial: '1+x+x^2' }, (text) =>
        text.replace('cells[index] = 0;', `cells[index] = {${image}} >> 3 * index;`),
      );
      const { passed, failed } = simulate(test, '6x3', {
        inject,
        backgrounds: ['random:1'],
        seed,
        checker: built.design.checking.checker,
        polynomial: '1+x+x^2',
      });
      expect(built.run()).toContain(`fail ${passed ? 0 : 1}, fail_addr`);
      seen.add(`${passed} ${failed > 0}`);
    });
    fc.assert(property, { numRuns: cases(60) });
    expect([...seen].sort()).toEqual(['false true', 'true false', 'true true']);
  });

  it('say that March 3N leaves the contents inverted', () => {
    expect(build(catalogueTest('March 3N'), '5x40').run()).toMatch(/ok: random contents pass, and end inverted\nPASS/);
  });
});

describe('the testbench', () => {
  it.each([
    [
      'a comparator that lets X pass',
      /if \(!check_reading \|\| mem_rdata == expected\) mismatch = 1'b0;\s+else mismatch = 1'b1;/,
      'mismatch = check_reading && mem_rdata != expected;',
    ],
    ['an element that runs the wrong way', /(?<!next_)descends = 1'b1;|next_descends = 1'b1;/g, ';'],
    ['a verdict that start does not clear', /(launch\) begin\s+)fail <= 1'b0;/, '$1'],
    ['a wrong failing address', /fail_addr <= check_address;/g, "fail_addr <= check_address + 1'b1;"],
  ])('catches %s', (_what, good, bad) => {
    expect(
      build(MARCH_C, '8x4', {}, (text, name) => (name === 'mbist' ? text.replace(good, bad) : text)).run(),
    ).toMatch(/WRONG.*FAIL\n$/s);
  });
});

describe('synthesis', () => {
  it('fits March C- for 1024x32 in 40 flip-flops', () => {
    const cells = build(MARCH_C, '1024x32').synthesise('mbist.v');
    const flipFlops = Object.entries(cells).reduce((sum, [cell, count]) => sum + (cell.includes('DFF') ? count : 0), 0);
    expect(flipFlops).toBeGreaterThan(20);
    expect(flipFlops).toBeLessThanOrEqual(40);
  });

  it.each(
    some([
      [{ orders: ['lfsr'], backgrounds: ['standard', 'checkerboard'], latency: 3, failureMode: 'log' }],
      [{ orders: ['gray'], programSize: 32, failureMode: 'stop' }],
      [{ orders: ['automaton'], spareWords: 3, latency: 2 }],
      [{ spareWords: 1, latency: 0 }],
    ]),
  )('is clean, and has no latch, with %j', (options) => {
    const built = build(catalogueTest('March G'), '1000x9', options);
    const sources = options.spareWords ? ['mbist_repair.v', 'mbist.v'] : ['mbist.v'];
    built.lint(...sources);
    expect(Object.keys(built.synthesise(...sources)).length).toBeGreaterThan(3);
  });
});
