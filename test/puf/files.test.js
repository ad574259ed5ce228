import { describe, expect, it } from 'vitest';
import { parseChallenges } from '../../src/puf/challenge-file.js';
import { qualityOf } from '../../src/puf/metrics.js';
import { parseResponses } from '../../src/puf/response-file.js';
import { bistlab, folderWith, json, refusal } from '../support/cli.js';
import { some } from '../support/effort.js';

const HEADER = 'instance,challenge,repeat,response,delay_ns\n';
const parse = (text, options) => parseResponses({ name: 'r.csv', text }, options);
const measure = (text) => qualityOf(parse(text).designs[0]);

describe('measured responses', () => {
  it('give the metrics that follow from counting', async () => {
    const read = {
      'A,00': '111',
      'A,01': '110',
      'A,10': '00X',
      'B,00': '000',
      'B,01': '111',
      'B,10': '01X',
      'B,11': '0',
    };
    const rows = Object.entries(read).flatMap(([key, responses]) =>
      [...responses].map((response, repeat) => `${key},${repeat},${response},${key[0] === 'A' ? 1 : -7}`),
    );
    const found = await measure(HEADER + rows.join('\n'));
    expect(found.stability).toBeCloseTo((7 / 9 + 7 / 9) / 2, 12);
    expect(found.uniformity).toBeCloseTo((6 / 8 + 8 / 9) / 2, 12);
    expect(found).toMatchObject({ uniqueness: 1, asymmetryNs: 5, metastable: 2, shareOfOnes: 9 / 17, unavailable: {} });
    expect(found.distances).toEqual([{ first: 0, second: 1, compared: 2, distance: 0.5 }]);
    const { fromNs, widthNs, counts } = found.histogram;
    expect([-7, 1].map((delay) => counts[Math.floor((delay - fromNs) / widthNs)])).toEqual([10, 9]);
  });

  it('give no number for a metric that they cannot show', async () => {
    const found = await measure('A,01,1,1\nA,10,1,0');
    expect(found).toMatchObject({
      stability: null,
      uniformity: 1,
      uniqueness: null,
      asymmetryNs: null,
      histogram: null,
    });
    expect(found.unavailable).toEqual({
      stability: 'no challenge was read more than once',
      uniqueness: 'there is only one instance',
      asymmetryNs: 'there are no delay differences',
    });
    expect((await measure('A,01,1,1,0.5\nB,10,1,0')).unavailable).toMatchObject({
      uniqueness: 'no two instances have a majority response to the same challenge',
      asymmetryNs: 'instance B has no delay differences',
    });
  });

  it.each([
    'Run 7\r\nResponse;Chip;Challenge;Delay (ps)\r\n1;A;11;500,0\r\n;;;\r\n0;A;1010;-250\r\n',
    `# two readings of a challenge\n# instance challenge repeat response delay\nA 0x3 1 TRUE .5\n# the last one\nA 4'b1010 1 FALSE -2.5e-1`,
    `${HEADER}A,"=""0011""",1,1,0.5\n${HEADER}A,'1010,1,0,-0.25`,
    `\`\`\`\n${HEADER}A,0011,1,1,0.5\nA,1010,1,0,-0.25\n\`\`\``,
    `${HEADER}A,0011,1,1,0.5\nA,1010,1,0,-0.25\nTotal,,,1,0.25`,
    '# challenge,chip,response,delay,volts\n0011,A,1,0.5,1.2\n1010,A,0,-0.25,1.2',
    '# columns: instance challenge repeat response delay\nA 0011 1 1 0.5\nA 1010 1 0 -0.25',
  ])('read alike however they are saved: %j', (text) => {
    expect(parse(text).designs).toEqual(parse(`${HEADER}A,0011,1,1,0.5\nA,1010,1,0,-0.25`).designs);
  });

  it.each([
    ['A,1.01101E+31,1,1', /2:3: .* was rounded by a spreadsheet/],
    [
      `A,101101011101011${'0'.repeat(17)},1,1\nA,111101011101011${'0'.repeat(16)},1,1`,
      /2:3: .* only zeros after its first 15/,
    ],
    ['A,012,1,1', /2:3: .* is not binary/],
    ['A,01,1,2', /2:8: .* must be 0, 1, or X/],
    ['A,01,1', /the response is missing/],
    ['A,01,1,1\nA,1,1,0', /3:5: line 2 has the same instance, challenge and repeat/],
    ['A,01,1,1,0,5', /2:12: this cell has no heading/],
    ['A,01,1,1,"1,250"', /decimal comma or grouped digits/],
    ['A,01,1,1,fast', /is no number/],
    ['', /holds no readings/],
  ])('are refused with the place and the cause: %j', (rows, message) => {
    expect(() => parse(HEADER + rows)).toThrow(message);
  });

  it.each([
    ['instance,challenge,response\n#1,01,1\n#2,01,0', ['#1', '#2']],
    ['challenge,response,instance\n01,1,Chip #1\n01,0,Chip #2', ['Chip #1', 'Chip #2']],
    ['challenge,response,instance\n01,1,A # the first\n01,0,B', ['A', 'B']],
    ['Chip #1,01,1,1\nChip #2,01,1,0', ['Chip #1', 'Chip #2']],
  ])('keep the instances of %j apart', (text, instances) => {
    expect(parse(text).designs[0].instances).toEqual(instances);
  });

  it.each([
    [`A,01,1,1\n${HEADER}B,01,1,1`, 'r.csv:1:1: this row holds values, but stands above the header'],
    ['# challenge,instance,repeat,bit\n01,10,1,1', 'r.csv:1:3: this line names the columns in another order'],
    [`${HEADER}A,01,1,1\nTotal,1,1,1`, 'r.csv:3:1: this is a row of totals'],
  ])('are not misread: %j', (text, message) => {
    expect(() => parse(text)).toThrow(message);
  });

  it('need their columns, and balanced challenges if they are of the one-line design', () => {
    expect(() => parse('instance,challenge\nA,01')).toThrow('no column is headed "response"');
    expect(() => parse('A,0101,1,1\nA,0000,1,1', { design: 'one-line' })).toThrow(/2:3: .* every chip answers 1/);
  });
});

it('restores the leading zeros of a challenge file only when the stages are given', () => {
  const source = { name: 'c.txt', text: '# some challenges here\n101\n1111\n0x5\n' };
  expect(() => parseChallenges(source)).toThrow(/c.txt:2:1: .* give `stages`/);
  expect(() => parseChallenges(source, 3)).toThrow('c.txt:3:1: this challenge has 4 bits, but there are 3 stages');
  expect(parseChallenges(source, 5)).toMatchObject({
    challenges: ['00101', '01111'],
    warnings: [
      'c.txt: leading zeros were added to 2 challenges, to make 5 bits',
      'c.txt: 1 repeated challenge left out',
    ],
  });
});

it('drops no challenge that stands above a header, and passes over a repeated header', () => {
  const challenges = (text) => parseChallenges({ name: 'c.txt', text }).challenges;
  expect(() => challenges('0101\nchallenge\n1111')).toThrow('c.txt:1:1: this row holds values');
  expect(challenges('id,challenge\n#1,0101\nid,challenge\n#2,1111')).toEqual(['0101', '1111']);
});

describe('bistlab puf', () => {
  it('reads back the responses that it wrote, with the same figures', () => {
    const cwd = folderWith();
    const figures = ({ designs }) => designs.map(({ source: _, ...rest }) => rest);
    const simulated = json(['puf', '--count', '50', '--band', '10ps', '--out', 'r.csv'], { cwd });
    expect(simulated.designs.map(({ design, metastable }) => metastable > 0 && design)).toEqual([
      'classical',
      'two-line',
      'one-line',
    ]);
    expect(figures(json(['puf', '--responses', 'r.csv'], { cwd }))).toEqual(figures(simulated));
  });

  it('refuses an unbalanced challenge for the one-line design, or leaves that out if it was not asked for', () => {
    const options = { input: '0101\n0010\n' };
    expect(refusal(['puf', '--challenges', '-', '--design', 'one-line'], options)).toMatch(
      /^<stdin>:2:1: .* 3 of the 4 delay lines on one path and 1 on the other/,
    );
    expect(bistlab(['puf', '--challenges', '-'], options).stdout).toMatch(/Left out one-line: .*\(line 2\)/);
  });

  it.each(
    some([
      ['--design one-line --challenges lfsr', 'not all lfsr ones are'],
      ['--design classical --buffers 2', 'has no delay lines'],
      ['--responses r.csv --noise 1', 'cannot be used with'],
      ['--instances 1000 --repeats 1000', 'more than the limit'],
      // Four stages have only 16 challenges, which would be the message if any were generated first.
      ['--count 1000000 --stages 4', '10 × 1,000,000 × 5, more than the limit'],
      ['--count 17 --stages 4 --verilog rtl --name 9lives', '9lives'],
    ]),
  )('refuses %s', (words, message) => {
    expect(refusal(['puf', ...words.split(' ')])).toContain(message);
  });
});
