import { expect, test } from 'vitest';
import { parseWeights, weightLines } from '../../src/logic/weights.js';
import { bench } from '../support/netlists.js';

const netlist = bench('INPUT(0)\nINPUT(10)\nINPUT(carry)\nOUTPUT(y)\ny = AND(0, 10, carry)');
const read = (text) => parseWeights({ name: 'w.txt', text }, netlist);

test.each([
  '0 0.25\n10 0.5\ncarry 0.875\n',
  '\ufeff# mine\r\ncarry\u00a07/8 # high\r\n\r\n0 = 25%\r\n',
  '0,0.25\n10,.5\n"carry",8.75E-01,\n,,',
  '0;0,25\rcarry;0,875',
  '0.25\n0.5\n0.875',
  '1/4, 1/2, 7/8',
  '0,25\n0,5\n0,875',
])('the weights in %j are read', (text) => {
  expect(read(text)).toEqual([0.25, 0.5, 0.875]);
});

test('written weights read back unchanged', () => {
  const weights = [1 / 256, 1 / 3, 1e-7];
  expect(read([...weightLines(netlist, weights)].join('\n'))).toEqual(weights);
});

test.each([
  ['# none', '1:1: the file has no weights'],
  ['cary 0.5', '1:1: test.bench has no input "cary"; did you mean "carry"?'],
  ['y 0.5', 'has no input "y"'],
  ['carry 0.5\ncarry 0.5', '2:1: the input "carry" has a weight already'],
  ['carry', 'the weight of "carry" is missing'],
  ['carry 0.5 0.5', '1:11: a line has just an input and its weight'],
  ['carry 1', '1:7: a weight is the chance of a 1, above 0 and below 1'],
  ['carry 1/0', 'above 0 and below 1'],
  ['0.5\n-0.5\n0.5', '2:1: a weight is'],
  ['0.5\n0.5', 'the file has 2 weights, but the circuit has 3 inputs'],
])('%j is refused with its place and cause', (text, message) => {
  expect(() => read(text)).toThrow(message);
});
