import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { checkModuleName } from '../../../src/base/verilog-names.js';
import { designFiles } from '../../../src/emit/devices/files.js';
import { systemDesign } from '../../../src/emit/devices/system/design.js';
import { campaign, deviceCampaign, faultListOf } from '../../../src/memory/campaign/campaign.js';
import { arrayPopulations, namedFamilies } from '../../../src/memory/campaign/populations.js';
import { parseSystemDescription } from '../../../src/memory/devices/system/description.js';
import { system } from '../../../src/memory/devices/system/system.js';
import { findCatalogueTest } from '../../../src/memory/march/catalogue.js';
import { parseMarch } from '../../../src/memory/march/parse.js';
import { simulateDevice } from '../../../src/memory/simulate/simulate.js';
import { faultsIn, isCleanHardware, passesInIcarus } from '../../support/devices.js';
import { slow, some } from '../../support/effort.js';
import { requireTools } from '../../support/tools.js';

const read = (text) => parseSystemDescription({ name: 'chip.json', text }, checkModuleName);
const example = (name) =>
  read(readFileSync(new URL(`../../../examples/devices/${name}.json`, import.meta.url), 'utf8'));
const described = (...memories) => read(JSON.stringify({ memories }));
const march = (text, ripple = 'bit') => ({ march: findCatalogueTest(text) ?? parseMarch(text), ripple });
const run = (device, texts = {}) => simulateDevice(device, faultsIn(device, texts));

const [FIVE, SMALL] = [example('system'), example('system-small')];
const FIRST_SUBCYCLE = march('{up(w0); up(r0,w1,r1,w1)}');
const RAM = { name: 'a', rows: 4, columns: 2, bits: 1 };

describe('the gates of a shared controller', () => {
  const readsOnly = FIVE.map((memory) => ({ ...memory, writeThrough: false }));

  it.each([
    [undefined, [0, 0, 0, 0, 0]],
    ['writes', [0, 0, 0, 0, 0]],
    ['results', [0, 3584, 3840, 4080, 4088]],
    ['both', [0, 3584, 3840, 4080, 4088]],
  ])('with %s ungated, give five good memories %j false failures', (ungated, counts) => {
    const { findings } = run(system(FIRST_SUBCYCLE, readsOnly, { ungated }));
    expect(findings.memories.map(({ failed }) => failed)).toEqual(counts);
  });

  it('keep aliased writes from hiding a cell that needs two writes', () => {
    const memories = described({ ...RAM, name: 'deep' }, { name: 'shallow', rows: 2, bits: 1 });
    // The one write of 0 to a cell that holds 0 flips it, and a second write mends it.
    const passes = (ungated) =>
      run(system(march('{up(w0); up(r0)}'), memories, { ungated }), { shallow: '<0w0/1/->,0x1' });
    expect([passes().passed, passes('writes').passed]).toEqual([false, true]);
  });
});

describe('the patterns of a shared controller', () => {
  it('take 18 + 18 + 4 + 4 + 4 clocks at each of 4,096 addresses', () => {
    expect(system(['all'], FIVE).operations).toBe(48 * 4096);
  });

  it('step the row fastest in ripple-word order, and the column in ripple-bit order', () => {
    // Row 1, column 0 is second by rows and third by columns. Its r0 comes after 8 writes, at 4 clocks an address.
    const first = (pattern) =>
      run(system([pattern], described(RAM)), { a: 'SAF,0x2,1' }).findings.memories[0].firstFailure;
    expect(first('ripple-word')).toEqual({ cycle: 13, pattern: 'ripple-word', row: 1, column: 0 });
    expect(first('ripple-bit')).toMatchObject({ cycle: 17, row: 1, column: 0 });
  });

  it.each([
    ['checkerboard', [1, 2, 5, 6]],
    ['word-line-stripe', [2, 3, 6, 7]],
    ['blanket', []],
  ])('put the first 1s of %s at %j', (pattern, ones) => {
    const { failures } = run(system([pattern], described(RAM)), { a: 'data-line,0,0' });
    expect(failures.filter(({ element }) => element === 1).map(({ address }) => address)).toEqual(ones);
  });

  it('check a write-through memory during its writes', () => {
    const { failures } = run(system(['blanket'], described({ ...RAM, writeThrough: true })), {
      a: 'signal,through,0,0',
    });
    expect(failures.map(({ element }) => element)).toEqual(new Array(8).fill(2));
  });

  it.each(['word', 'bit'])('grade a small memory in ripple-%s order as a plain RAM is graded', async (ripple) => {
    const faults = ['SAF', 'TF', 'CFid', 'CFin', 'AF'];
    const plain = await campaign(findCatalogueTest('MATS+'), '6x1', faults, { any: 'up' });
    const memories = described({ ...RAM, rows: 2, columns: 3 }, { name: 'b', rows: 5, bits: 1 });
    const [{ total, detected }] = (await deviceCampaign(system(march('MATS+', ripple), memories), faults)).parts;
    expect(plain.detected).toBeLessThan(plain.total);
    expect([total, detected]).toEqual([plain.total, plain.detected]);
  });

  it('call a memory untested if none of them reaches it', () => {
    const verdicts = (test) => run(system(test, SMALL)).findings.memories.map(({ verdict }) => verdict);
    expect(verdicts(march('MATS+'))).toEqual(['passed', 'passed', 'untested']);
    expect(verdicts(['two-port', 'cam'])).toEqual(['untested', 'passed', 'passed']);
  });

  it('are refused where they are unknown or have no memory to test', () => {
    expect(() => system(['blanket', 'chekerboard'], FIVE)).toThrow(/unknown pattern "chekerboard".*checkerboard/);
    expect(() => system(['cam'], FIVE)).toThrow('the pattern cam needs a CAM');
    expect(() => system(march('MATS+'), SMALL.slice(2))).toThrow('a march test needs a RAM');
  });
});

describe('a two-port RAM in a system', () => {
  // With nothing beyond it the gates never shut, and leaving them out makes the model play every good word.
  const build = (pattern) => system([pattern], described({ ...RAM, kind: 'two-port' }), { ungated: 'both' });

  it('passes its test only if port 2 expects 1 at the odd addresses', () => {
    expect(run(build('two-port'))).toMatchObject({ passed: true, operations: 4 * 8 });
    const other = build('two-port');
    for (const { ports } of other.schedule.elements[1].steps) ports[1] = { ...ports[1], data: 1 };
    expect(run(other).failed).toBe(3 * 8);
  });

  it('needs the swapped pattern to show a fault in the writes of port 2', () => {
    const passes = (pattern) => run(build(pattern), { a: 'signal,wdata2,0,0' }).passed;
    expect([passes('two-port'), passes('two-port-swapped')]).toEqual([true, false]);
  });

  it('has every stuck net shown by all the patterns, as have its neighbours', async () => {
    // 8 bits written through, 4 + 4 of port 2, and 16 XNORs with 4 hits, each stuck both ways.
    expect(await deviceCampaign(system(['all'], SMALL), ['signals'])).toMatchObject({ total: 72n, detected: 72n });
  });
});

describe('the fail block', () => {
  it.each([
    [{ buffer: 'row,4,1\nSAF,0x22,1\nSAF,0x23,1' }, 'repairable', [4, 1], false, false],
    [{ buffer: 'row,4,1\nrow,2,1\nrow,5,1' }, 'failed', [2, 4], true, true],
    [{ buffer: 'row,0,1', registers: 'SAF,0x3,0' }, 'repairable', [0], false, true],
  ])('takes %j for %s, with the rows %j', (texts, verdict, failedRows, overflow, chipFail) => {
    const { findings } = run(system(['all'], SMALL), texts);
    expect(findings.memories[0]).toMatchObject({ verdict, failedRows, overflow });
    expect(findings.chipFail).toBe(chipFail);
  });
});

describe("a system's description", () => {
  it.each([
    [{ version: 2, chips: [] }, 'this file has version 2, and this bistlab reads only version 1'],
    [{ memories: [] }, 'field "memories": should be a list of 1 to 256 memories'],
    [[RAM], 'should be an object with a list of "memories"'],
    [{ memories: [{ ...RAM, rows: 1.5 }] }, 'field "memories.0.rows": should be a whole number from 1'],
    [{ memories: [{ ...RAM, kind: 'rom' }] }, '"ram" (the default), "two-port" or "cam"'],
    [{ memories: [{ ...RAM, kind: 'cam', segments: 2 }] }, 'a CAM has no field "columns"'],
    [{ memories: [{ ...RAM, kind: 'two-port', columns: 1 }] }, 'columns": should be a whole number from 2'],
    [{ memories: [{ ...RAM, spareRows: 5 }] }, 'should be at most the number of rows, 4'],
    [{ memories: [RAM, { ...RAM, name: 'A' }] }, 'field "memories.1.name": should be unique'],
    [{ memories: [{ ...RAM, name: 'l1-tag' }] }, 'should be a Verilog name'],
    [{ memories: [{ ...RAM, name: 'module' }] }, /memories.0.name.*Verilog/],
    [{ memories: [{ ...RAM, name: 'chip' }] }, "the controller's own signals"],
  ])('is refused as %j', (value, message) => {
    expect(() => read(JSON.stringify(value))).toThrow(message);
  });

  it('points into the memory that is wrong', () => {
    const text = (second) => `{"memories": [\n${JSON.stringify(RAM)},\n${second}]}`;
    expect(() => read(text('{"name": "b", "rows": 0, "bits": 1}'))).toThrow('chip.json:3:15: field "memories.1.rows"');
    expect(() => read(text('{"name": "b", "rows": 1}'))).toThrow('chip.json:3:1: field "memories.1.bits"');
  });
});

describe('a shared controller in Verilog', () => {
  it('calls the two parts of an address the row and the column in the data sheet', () => {
    const files = designFiles(systemDesign(system(['all'], described(RAM))), [], 'mbist');
    const sheet = files.find(({ name }) => name === 'mbist.md').text;
    expect(sheet).toContain('| `a_row` | output | 2 | The row, or word line |');
    expect(sheet).toContain('| `a_column` | output | 1 | Its column: the word within the row |');
  });

  const ODD = described(
    { name: 'one', rows: 1, bits: 1, spareRows: 1 },
    { name: 'dual', kind: 'two-port', rows: 3, columns: 3, bits: 3, writeThrough: true, spareRows: 2 },
    { name: 'wide', rows: 2, columns: 3, bits: 70 },
    { name: 'tiny', kind: 'cam', rows: 2, segments: 1, bits: 1 },
    { name: 'other', kind: 'cam', rows: 3, segments: 3, bits: 2 },
  );
  const FAMILIES = faultListOf(['static', 'dynamic', 'SOF']);
  const DECODER = faultListOf(['AF']);

  /** Up to three faults a memory. */
  function randomFaults({ parts }, random) {
    return parts.flatMap((each, part) => {
      const { signals } = namedFamilies(each);
      const draw = () => {
        const choice = random.below(6);
        if (signals && choice === 0) return signals.faultAt(random.below(signals.count));
        const populations = arrayPopulations(choice === 1 ? DECODER : FAMILIES, each.memory);
        return random.pick(populations.filter(({ total }) => total > 0n)).draw(random);
      };
      return Array.from({ length: random.below(4) }, () => ({ part, fault: draw() }));
    });
  }

  it.for(
    some([
      ['the small example', ['all'], SMALL, {}, 0],
      ['odd shapes', ['all'], ODD, {}, 0],
      ['data words and a pause', march('{up(w0x35); del; down(r0x35,w1); up(r1)}', 'word'), SMALL, {}, 0],
      ['no gates', ['all'], ODD, { ungated: 'both' }, 1],
    ]),
  )('is clean and agrees with the model on good memories: %s', ([, test, memories, options, fail], context) => {
    requireTools(context, 'iverilog', 'verilator', 'yosys');
    const files = designFiles(systemDesign(system(test, memories, options)), [], 'mbist');
    expect(passesInIcarus(files)).toContain(`chip_fail ${fail}`);
    isCleanHardware(files, { lintOnly: memories !== ODD || fail === 1 });
  });

  slow('fails seeded random faults as the model does, in every register', (context) => {
    requireTools(context, 'iverilog');
    const verdicts = new Set();
    for (let seed = 0; seed < 8; seed++) {
      const ungated = seed % 4 === 3 ? ['writes', 'results', 'both'][seed % 3] : undefined;
      const device = system(['all'], seed % 3 ? SMALL : ODD, { ungated });
      const faults = randomFaults(device, new Random(seed));
      passesInIcarus(designFiles(systemDesign(device), faults, 'mbist'));
      for (const { verdict, overflow } of simulateDevice(device, faults).findings.memories)
        verdicts.add(overflow ? 'overflow' : verdict);
    }
    expect([...verdicts].sort()).toEqual(['failed', 'overflow', 'passed', 'repairable']);
  });

  it('shows failed rows, line faults and a leak in a pause', (context) => {
    requireTools(context, 'iverilog');
    const device = system(march('March G'), SMALL);
    const faults = faultsIn(device, {
      buffer: 'SAF,0x7a,1\n<1T/0/->,0x22',
      registers: 'address-line,1,0\ndata-line,2,1',
    });
    // Row 5 fails at once and row 1 only after a pause: 001 101.
    expect(passesInIcarus(designFiles(systemDesign(device, { pauseCycles: 5 }), faults, 'mbist'))).toContain(
      'buffer_entries 0d, buffer_overflow 0',
    );
  });
});
