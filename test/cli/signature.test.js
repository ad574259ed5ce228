import { expect, it } from 'vitest';
import { json, refusal } from '../support/cli.js';
import { some } from '../support/effort.js';

const words = (line) => ['signature', ...line.split(' ')];

it.each([
  ['compact 11110101 --polynomial 1+x+x^3', { signature: '0x1', remainder: '0x6', clocks: 8, counts: { ones: 6 } }],
  ['compact 11110101 --polynomial x^3+x^2+1 --form internal --trace', { signature: '0x6', quotient: '0x17' }],
  ['compact 110100101111 --polynomial 1+x+x^4 --start 0b1100', { signature: '0xb' }],
  ['compact 0x8,0b101 --inputs 4 --polynomial 1+x+x^4 --form internal --trace', { states: ['0x8', '0x6'] }],
  ['aliasing --width 3 --weights 3', { length: 7, weights: [{}, {}, { errors: '35', undetected: '7' }] }],
  ['width --fault-count 1024 --confidence 99.22%', { width: 17, roughWidth: 18 }],
  ['adaptive 0010000 --polynomial 1+x+x^3 --changed 2,4', { signature: '0x3', shiftRegister: '0x6', updated: '0x5' }],
  ['adaptive 100 --first 2', { blockTerm: '0x5', inverted: '0x7' }],
  ['ring x1+x2+x1x2x3+x4 --polynomial 1+x+x^4', { correction: 'x2+x1x2x3', state: '0x8' }],
])('answers signature %s', (line, wanted) => {
  expect(json(words(line))).toMatchObject(wanted);
});

it('exits with status 1 when a memory fails', () => {
  expect(
    json(words('adaptive --file - --reference 0b011'), { status: 1, input: '101 0100 # cells\n' }).difference,
  ).toBe('0x4');
  expect(json(words('koenemann 1011 --stuck 1=0'), { status: 1 }).passed).toBe(false);
});

it.each(
  some([
    ['compact 1021', '<data>:1:3: a bit must be 0 or 1'],
    ['compact', 'either the data'],
    ['compact 0x1f --inputs 4', 'does not fit in 4 bits'],
    ['compact 0x1 --inputs 4 --polynomial 1+x+x^3', 'takes 1 to 3 inputs'],
    ['compact 1 --polynomial x+x^3', 'needs the term 1'],
    ['aliasing --width 4 --length 20 --weights 3', '--length 15'],
    ['adaptive 101 --polynomial 1+x+x^3', 'addresses 7 cells, not 3'],
    ['ring x1+x5 --polynomial 1+x+x^4', 'from 1 to 4'],
    ['ring x1 --polynomial 1+x^4', 'not primitive'],
    ['koenemann 101 --stuck 3=1', 'there is no cell 3'],
  ]),
)('refuses signature %s', (line, message) => {
  expect(refusal(words(line))).toContain(message);
});
