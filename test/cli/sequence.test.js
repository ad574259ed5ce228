import { expect, test } from 'vitest';
import { bistlab, json, refusal } from '../support/cli.js';
import { some } from '../support/effort.js';

const words = (text) => ['sequence', ...text.split(' ')];
const plain = (text) =>
  bistlab([...words(text), '--plain'])
    .stdout.trimEnd()
    .split('\n');

test('without a kind, the kinds are listed', () => {
  const { status, stdout } = bistlab(['sequence']);
  expect(status).toBe(0);
  for (const name of ['anti-gray', 'socrt:COUNT', 'johnson', 'polynomials']) expect(stdout).toContain(name);
});

test('an order comes with its toggles, distances and gain', () => {
  expect(json(words('XOR:3 --bits 3 --against counter --cells 3,5'))).toMatchObject({
    kind: 'order',
    addresses: [3, 2, 1, 0, 7, 6, 5, 4],
    toggles: [1, 3, 7],
    against: { absolute: 16, squared: '40', gain: [{ states: '64' }, { states: '168' }] },
  });
});

test('backgrounds come with their distances and coverage, and a list is one set', () => {
  const result = json(words('0x00,0x3f,0x07,0x38 --bits 6 --cells 2,3'));
  expect(result.backgrounds.map(({ words }) => words[0])).toEqual(['0x00', '0x3f', '0x07', '0x38']);
  expect(result).toMatchObject({ distances: { least: 3, hamming: 24 }, coverage: [{ covered: 48 }, { covered: 76 }] });
});

test('a register comes with its period and cycles', () => {
  expect(json(words('johnson --bits 3 --from 010'))).toMatchObject({
    period: 2,
    states: ['0x2', '0x5'],
    cycles: [{ length: 2 }, { length: 6 }],
  });
});

test('a register that is clocked at random has no period', () => {
  expect(bistlab(words('combined --bits 5')).stdout).toContain('Period: none, since it is clocked at random');
});

test.each(
  some([
    ['gray --memory 6x8', ['0', '1', '3', '2', '5', '4']],
    ['fast-row --bits 4 --count 5', ['0', '4', '8', '12', '1']],
    ['lfsr --bits 32 --count 2', ['0', '2147483648']],
    ['standard --memory 32Mx8', ['0x00', '0x55', '0x33', '0x0f']],
    ['lfsr:2:1+x+x^4 --memory 4x1', ['0x1 0x0', '0x1 0x1', '0x1 0x0', '0x1 0x1']],
    ['ring --bits 2 --count 3', ['10', '01', '10']],
    ['polynomials --bits 4', ['1+x+x^4', '1+x^3+x^4']],
    ['halton:2/3 --count 3', ['0/1 0/1', '1/2 1/3', '1/4 2/3']],
  ]),
)('%s can be piped', (text, expected) => {
  expect(plain(text)).toEqual(expected);
});

test('a huge memory is shown in part, without figures', () => {
  expect(bistlab(words('gray --bits 32')).stdout).toMatch(/first 64 steps[\s\S]*counted up to/);
  expect(bistlab(words('lfsr:2 --memory 32Mx32')).stdout).toContain('too large for distances');
});

test.each(
  some([
    ['jonson --bits 4', 'did you mean "johnson"?'],
    ['gray', '--bits N or --memory'],
    ['gray --bits 33', 'at most 32'],
    ['gray --bits 3 --memory 8x1', 'cannot be used with'],
    ['gray --bits 3 --from 000', '--from does not apply'],
    ['gray --bits 3 --cells 2', '--against'],
    ['gray --bits 3 --against counter --plain', 'cannot be used with'],
    ['gray --bits 11 --against counter --cells 2', 'for 1,024 words'],
    ['ring --memory 8x8', '--memory does not apply'],
    ['ocrt --bits 1024 --cells 8', 'too many choices'],
    ['counter --bits 30 --count 1e9', '--plain'],
  ]),
)('%s is refused', (text, message) => {
  expect(refusal(words(text))).toContain(message);
});
