import { describe, expect, it } from 'vitest';
import { campaign, catalogueTest, parseMarch, simulate } from '../../../src/index.js';
import { FaultyCells } from '../../../src/memory/array/cells.js';
import { Wiring } from '../../../src/memory/array/wiring.js';
import { isDetected, marchTrace } from '../../../src/memory/campaign/access-trace.js';
import { findArrayFaults } from '../../../src/memory/campaign/fault-list.js';
import { graphFault, hasLoneVictim, roleMatrix } from '../../../src/memory/faults/graph.js';
import { planOf } from '../../../src/memory/plan/test-plan.js';
import { some } from '../../support/effort.js';

// Check values from Yarmolik, Demenkovets, Petrovskaya and Ivaniuk, "Formal description model and conditions for
// detecting linked coupling faults of the memory devices", recomputed.

const PAPER = { any: 'up', start: 'settled' };
const TESTS = ['March C-', 'March A', 'March LA', 'March LR'];
const graph = (text) => findArrayFaults(`graph(${text})`)[0];
const upTo = (count) => [...new Array(count).keys()];
const inOrder = (cells) => upTo(cells).map((address) => ({ address, bit: 0 }));

/** Returns a function that tells, for each test, whether it detects a graph on cells in their numbered order. */
function judge(cells) {
  const site = { addresses: Float64Array.from(upTo(cells)), bits: new Int32Array(cells) };
  const scripts = TESTS.map((name) => {
    const { program, runs } = planOf(catalogueTest(name), `${cells}x1`, {});
    return marchTrace(site, program.elements, runs[0], [0], PAPER);
  });
  return (arcs) => {
    const wiring = new Wiring();
    wiring.add({ kind: 'graph', arcs, waves: 1, race: 'up' }, inOrder(cells));
    const model = new FaultyCells(wiring, 1);
    return scripts.map((script) => isDetected(script, wiring, model));
  };
}

function* typings(arcs, types) {
  for (let code = 0; code < types.length ** arcs.length; code++) {
    yield arcs.map(({ from, to }, at) => ({
      from,
      to,
      type: types[Math.floor(code / types.length ** at) % types.length],
    }));
  }
}

function detectedCounts(text, types) {
  const { arcs, cells } = graph(text);
  const verdicts = [...typings(arcs, types)].map(judge(cells));
  return TESTS.map((_, test) => verdicts.filter((each) => each[test]).length);
}

function connectedGraphs(cells) {
  const pairs = upTo(cells).flatMap((from) => upTo(cells).flatMap((to) => (from === to ? [] : { from, to })));
  const subsets = upTo(2 ** pairs.length).map((mask) => pairs.filter((_, at) => (mask >> at) & 1));
  return subsets.filter((arcs) => {
    const reached = new Set([0]);
    for (const cell of reached)
      for (const { from, to } of arcs) if (from === cell || to === cell) reached.add(from).add(to);
    return reached.size === cells;
  });
}

describe('role matrices', () => {
  it.each([
    ['1>3:i 2>3:i', [0, 1, 2], '1-A -2A VV3', false],
    ['1>3:i 2>3:i', [0, 2, 1], '1A- V3V -A2', true],
    ['1>2:i 2>3:i 3>4:i', [0, 1, 2, 3], '1A-- V2A- -V3A --V4', true],
    ['1>2:i 2>1:i', [0, 1], '1B B2', true],
    ['2>1:i 2>3:i 1>3:i 3>1:i', [0, 1, 2], '1VB A2A BV3', false],
    ['2>1:i 2>3:i 1>3:i 3>1:i', [1, 0, 2], '2AA V1B VB3', true],
  ])('%s in the order %j is %s', (text, order, rows, isLone) => {
    const matrix = roleMatrix(graph(text), order);
    expect([matrix.map((row) => row.join('')).join(' '), hasLoneVictim(matrix)]).toEqual([rows, isLone]);
  });

  it('shows that a lone victim is neither enough nor needed', () => {
    expect(judge(4)(graph('1>2:b 3>2:c 4>2:d').arcs)[0]).toBe(false);
    const [marchC, , marchLA, marchLR] = detectedCounts('1>2:a 3>2:a 4>2:a', 'abcdij');
    expect([marchC, marchLA, marchLR]).toEqual([213, 216, 216]);
    expect(detectedCounts('1>3:a 2>3:a', 'abcdij')).toEqual([28, 32, 34, 34]);
    expect(detectedCounts('1>4:i 2>4:i 3>4:i', 'ij')).toEqual([8, 8, 8, 8]);
  });

  it.each(
    some([
      [3, 'abcdij', 54, 51, 117504, [117424, 117480, 117490, 117496]],
      [4, 'ij', 3834, 3747, 528384, [527976, 527976, 527976, 527976]],
    ]),
  )('grades every connected graph on %i cells with arcs from %s', (cells, types, ...expected) => {
    const verdictsOf = judge(cells);
    const graphs = connectedGraphs(cells);
    const counts = [0, 0, 0, 0];
    let [lone, faults, loneEscapes] = [0, 0, 0];
    for (const shape of graphs) {
      const isLone = hasLoneVictim(roleMatrix({ arcs: shape }, upTo(cells)));
      lone += isLone;
      for (const arcs of typings(shape, types)) {
        faults++;
        for (const [test, verdict] of verdictsOf(arcs).entries()) {
          counts[test] += verdict;
          loneEscapes += isLone && !verdict;
        }
      }
    }
    expect([graphs.length, lone, faults, counts, loneEscapes]).toEqual([...expected, 0]);
  });
});

describe('propagation', () => {
  const [LCF7, LCF8, LCF9] = ['1>2:i 2>1:i', '2>1:i 2>3:i 1>3:i 3>1:i', '1>2:i 1>3:i 2>3:i 3>2:i'];

  it.each([
    [LCF7, '11, read fails'],
    [`${LCF7} waves=2`, '01, read fails'],
    [LCF8, '101, 010, 111'],
    [`${LCF8} waves=2`, '001, 111, read fails'],
    [LCF9, '111, read fails'],
    [`${LCF9} waves=2 race=down`, '101, 110, 101'],
    [`${LCF9} waves=2`, '110, read fails'],
  ])('%s under up(r0,w1) goes %s', (text, expected) => {
    const fault = graph(text);
    const wiring = new Wiring();
    wiring.add(fault, inOrder(fault.cells));
    const cells = new FaultyCells(wiring, 1);
    const trace = [];
    for (const [cell, word] of wiring.wordOf.entries()) {
      if (cells.values[cell] === 1) {
        trace.push('read fails');
        break;
      }
      cells.data[0] = 1;
      cells.access(word, true);
      trace.push(cells.values.join(''));
    }
    expect(trace.join(', ')).toBe(expected);
  });

  it.each(TESTS)(
    '%s exposes two inversions of one victim in 2 of 6 orders, and the two-way triangle in 4',
    async (name) => {
      const detected = async (text) => (await campaign(catalogueTest(name), '3x1', `graph(${text})`, PAPER)).detected;
      expect([await detected('1>3:i 2>3:i'), await detected(LCF8)]).toEqual([2n, 4n]);
    },
  );

  it('holds a victim while the aggressor of a state arc has its value', () => {
    const inject = [{ kind: 'cells', fault: graphFault([{ from: 0, to: 1, type: 's10' }]), cells: inOrder(2) }];
    expect(simulate(parseMarch('{up(w1); up(r1)}'), '2x1', { inject }).failures).toMatchObject([
      { address: 1, actual: 0n },
    ]);
  });
});

it.each([
  ['1>1:i', 'an arc must join two different cells'],
  ['1>2:z', '1:7: expected an arc such as 1>2:i'],
  ['1>3:i', 'each cell from 1 to 3 needs an arc'],
  ['1>2:i waves=0', 'waves must be from 1 to 99'],
  ['', 'a graph needs an arc'],
])('refuses graph(%s)', (text, message) => {
  expect(() => graph(text)).toThrow(message);
});
