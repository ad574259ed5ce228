import { expect, it } from 'vitest';
import { Random } from '../../src/base/random.js';
import { busVectors, GENERATOR_NAMES, takesLines } from '../../src/sequences/bus-vectors/generators.js';
import { detectedCount, faultCount, sensitisedCount } from '../../src/sequences/bus-vectors/grade.js';
import { lineFaults, received } from '../../src/sequences/line-faults.js';

const WIDTHS = [2, 4, 8, 16, 20];
const vectorsOf = (...settings) => busVectors(...settings).vectors;
/** As papers write a register: line 0 on the left. */
const stages = (lines) => (vector) => [...vector.toString(2).padStart(lines, '0')].reverse().join('');
const sensitised = (lines, vectors) =>
  lineFaults(lines).filter((fault) => vectors.some((vector) => received(fault, vector) !== vector)).length;
const addresses = (lines) => Array.from({ length: 2 ** lines }, (_, address) => BigInt(address));

function detectedInMemory(lines, vectors) {
  return lineFaults(lines).filter((fault) => {
    const cells = new Uint8Array(2 ** lines).fill(1);
    for (const address of addresses(lines)) cells[received(fault, address)] = 0;
    for (const address of vectors) cells[received(fault, address)] = 1;
    return addresses(lines).some((address) => !vectors.includes(address) && cells[received(fault, address)]);
  }).length;
}

it('counts the published number of faults', () => {
  expect([8, 16, 20].map(faultCount)).toEqual([240, 992, 1560]);
});

it.each([
  ['ring', [2, 4, 7, 8, 8]],
  ['lfsr', [2, 4, 5, 7, 8]],
  ['johnson', [3, 5, 6, 7, 8]],
  ['hamming', [2, 4, 6, 8, 10]],
  ['minimum', [2, 4, 5, 6, 6]],
  ['walking-one', WIDTHS],
])('%s needs the known number of vectors', (generator, counts) => {
  expect(WIDTHS.map((lines) => vectorsOf(lines, generator).length)).toEqual(counts);
});

it.each(GENERATOR_NAMES)('%s is complete, and never below the minimum', (generator) => {
  for (let lines = 1; lines <= 12; lines++) {
    if (!takesLines(generator, lines)) continue;
    const vectors = vectorsOf(lines, generator);
    expect(sensitised(lines, vectors)).toBe(lineFaults(lines).length);
    expect(vectors.length).toBeGreaterThanOrEqual(vectorsOf(lines).length);
  }
});

it('each greedy vector sensitises as many new faults as any could', () => {
  const vectors = vectorsOf(6, 'greedy');
  for (const at of vectors.keys()) {
    const most = Math.max(...addresses(6).map((next) => sensitised(6, [...vectors.slice(0, at), next])));
    expect(sensitised(6, vectors.slice(0, at + 1))).toBe(most);
  }
});

it("builds the minimum from Sperner's codes, up to the widest bus", () => {
  expect(busVectors(16)).toMatchObject({
    vectors: [0x2cb7n, 0x555bn, 0x9a6dn, 0xe38en, 0x3f0n, 0xfc00n],
    sensitised: 992,
  });
  // C(12, 6) = 924.
  expect([924, 925].map((lines) => vectorsOf(lines).length)).toEqual([12, 13]);
  expect(busVectors(1024)).toMatchObject({ sensitised: 4 * 1024 * 1023 + 2048, detected: null });
});

it('finds the published states of the inverting ring, and one for every width', () => {
  const firsts = WIDTHS.map((lines) => stages(lines)(vectorsOf(lines, 'inverting-ring')[0]));
  expect(firsts).toEqual(['10', '1100', '11101000', '1111011001010000', '11111011100110101000']);
  expect(vectorsOf(8, 'inverting-ring').map(stages(8)).join(' ')).toBe(
    '11101000 00010111 01110100 10001011 00111010 11000101',
  );
  for (let lines = 2; lines <= 64; lines++)
    expect(busVectors(lines, 'inverting-ring').sensitised).toBe(faultCount(lines));
});

it('follows the published LFSR states', () => {
  expect(vectorsOf(8, 'lfsr').map(stages(8)).join(' ')).toBe('01100111 10110011 01011001 10101100 11010110');
  const length = (lines, first) => vectorsOf(lines, 'lfsr', first).length;
  expect([length(2, 2n), length(4, 2n), length(4, 5n), length(16, 9814n), length(20, 78422n)]).toEqual([2, 4, 4, 7, 8]);
  expect(length(2, 1n)).toBe(3);
  // Zero, and the three states that repeat 110, fall into cycles too short to be complete.
  const stuck = [0n, 0x6dn, 0xb6n, 0xdbn];
  for (const first of stuck) expect(() => length(8, first)).toThrow('no complete set');
  expect(addresses(8).filter((first) => !stuck.includes(first) && length(8, first) === 5)).toEqual([230n]);
});

it('plain rotation of the LFSR state needs 8 vectors, and 5 sensitise only 230 faults', () => {
  const vectors = vectorsOf(8, 'ring', 230n);
  expect([vectors.length, sensitisedCount(8, vectors.slice(0, 5))]).toEqual([8, 230]);
});

it('tells detection from sensitisation', () => {
  for (const generator of ['lfsr', 'inverting-ring', 'hamming', 'walking-one'])
    expect(busVectors(8, generator)).toMatchObject({ sensitised: 240, detected: 240 });
  expect([sensitisedCount(8, [0n, 255n]), detectedCount(8, [0n, 255n])]).toEqual([16, 240]);
  expect(busVectors(1)).toMatchObject({ sensitised: 2, detected: 0 });
});

it('counts as a fault-by-fault simulation of the whole memory does', () => {
  const random = new Random(5);
  for (let round = 0; round < 150; round++) {
    const lines = 1 + random.below(5);
    const vectors = Array.from({ length: 1 + random.below(6) }, () => BigInt(random.below(2 ** lines)));
    expect(sensitisedCount(lines, vectors)).toBe(sensitised(lines, vectors));
    expect(detectedCount(lines, vectors)).toBe(detectedInMemory(lines, vectors));
  }
});

it('the 3N march test that the procedure replaces detects all 240 faults too', () => {
  // After any(w0), any(r0,w1) fails just when a second address reaches a cell.
  const fails = (fault) => new Set(addresses(8).map((address) => received(fault, address))).size < 256;
  expect(lineFaults(8).filter(fails)).toHaveLength(240);
});
