import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError, type Source } from '../../base/errors.js';
import { withCommas } from '../../base/text.js';
import { readSource } from '../../node/files.js';
import {
  adaptiveViews,
  aliasingReport,
  compactionViews,
  koenemannViews,
  ringViews,
  widthReport,
} from '../../report/sequences/signature.js';
import { MAX_DEGREE, type Polynomial, parsePolynomial, primitivePolynomial } from '../../sequences/polynomial.js';
import { type AdaptiveOptions, adaptiveFigures } from '../../sequences/signatures/adaptive.js';
import { aliasing, DEFAULT_WEIGHTS, MAX_WEIGHTS, signatureWidth } from '../../sequences/signatures/aliasing.js';
import { koenemannTest, type StuckCell } from '../../sequences/signatures/koenemann.js';
import { compact, REGISTER_FORMS, type Register } from '../../sequences/signatures/registers.js';
import { ringTest } from '../../sequences/signatures/ring.js';
import { parseBits, parseWords } from '../../sequences/signatures/streams.js';
import { Spec } from '../../sequences/spec.js';
import { addExamples, addFormats, listOf, probability, wholeNumber } from '../shared/options.js';
import { EXIT, type FormatFlags, show } from '../shared/output.js';

const MAX_TRACED = 65_536;
const DEFAULT_POLYNOMIAL = primitivePolynomial(MAX_DEGREE);
const CONTENTS_HELP = 'a binary digit for each cell, lowest address first';

interface DataFlags extends FormatFlags {
  readonly file?: string;
  readonly polynomial?: Polynomial;
}

interface CompactFlags extends DataFlags, Required<Pick<Register, 'form' | 'inputs'>> {
  readonly start?: number;
  readonly trace?: boolean;
}

export function define(command: Command): void {
  const subcommand = (name: string, description: string, ...examples: string[]) =>
    addExamples(
      addFormats(command.command(name).description(description), 'json', 'markdown'),
      ...examples.map((example) => `signature ${name} ${example}`),
    );
  const file = () => new Option('--file <file>', 'read the data from a file (- for standard input)');
  const compactExamples = ['11110101 --polynomial 1+x^2+x^3 --form internal --trace', '0x3a,0xff,0x07 --inputs 8'];
  subcommand('compact', 'compute the signature of a stream in a SISR or a MISR', ...compactExamples)
    .argument('[data]', 'binary digits, first bit first; with --inputs, words such as 0x3a,0xff')
    .addOption(file())
    .addOption(polynomialOption('the feedback polynomial, such as 1+x+x^4 (default: primitive, of degree 32)'))
    .addOption(
      new Option('--form <form>', 'whether the XOR gates are outside the register or between its stages')
        .choices(REGISTER_FORMS)
        .default('external'),
    )
    .option('--inputs <n>', 'the bits taken at each clock', wholeNumber(1, MAX_DEGREE), 1)
    .option('--start <state>', "the register's first state, such as 0b1100 or 0xc (default: 0x0)", parseState)
    .option('--trace', 'show the state after each clock')
    .action(runCompact);
  subcommand(
    'aliasing',
    'compute the probability that errors leave a signature unchanged',
    '--width 4',
    '--width 16 --length 1000',
  )
    .requiredOption('--width <bits>', 'the width m of the register', wholeNumber(1, MAX_DEGREE))
    .option('--length <bits>', 'the length of the stream (default: 2^m - 1)', wholeNumber(1))
    .option('--weights <n>', `list errors of up to n bits (default: ${DEFAULT_WEIGHTS})`, wholeNumber(1, MAX_WEIGHTS))
    .action(runAliasing);
  subcommand(
    'width',
    'find the register width at which no fault is likely to alias',
    '--fault-count 1024 --confidence 0.999',
  )
    .requiredOption('--fault-count <n>', 'the number of faults', wholeNumber(1))
    .requiredOption('--confidence <probability>', 'the wanted probability that no fault aliases', probability(1e-9))
    .action(runWidth);
  subcommand(
    'adaptive',
    'compute the adaptive signature: the XOR of the addresses that hold 1',
    '1011100',
    '1010100 --reference 0b011 # exits 1',
  )
    .argument('[data]', CONTENTS_HELP)
    .addOption(file())
    .option('--first <address>', 'the address of the first cell', wholeNumber(0, 2 ** 48), 1)
    .option('--changed <addresses>', 'update the signature for writes that change these cells', listOf(wholeNumber(0)))
    .option('--reference <signature>', 'compare with this signature, and locate a single wrong cell', parseState)
    .addOption(
      polynomialOption('also compute it with two shift registers of this polynomial, such as 1+x+x^4').conflicts(
        'first',
      ),
    )
    .action(runAdaptive);
  subcommand('ring', "self-test a circuit in a shift register's feedback", 'x1+x2+x1x2x3+x4 --polynomial 1+x+x^4')
    .argument('<circuit>', 'an XOR of products of the stages, such as x1+x2x3')
    .addOption(
      polynomialOption('the feedback polynomial, which must be primitive, such as 1+x+x^4').makeOptionMandatory(),
    )
    .option(
      '--start <state>',
      "the register's first state, such as 0b1100 or 0xc (default: a 1 in stage 1 only)",
      parseState,
    )
    .action((circuit: string, flags: FormatFlags & { polynomial: Polynomial; start?: number }) =>
      show(flags, ringViews(flags.polynomial, ringTest(circuit, flags.polynomial, flags.start))),
    );
  subcommand('koenemann', 'sign a memory, XOR it with a mask, and sign it again', '10110001 --polynomial 1+x+x^3')
    .argument('[data]', CONTENTS_HELP)
    .addOption(file())
    .addOption(polynomialOption('the feedback polynomial, such as 1+x+x^4 (default: primitive, of degree 32)'))
    .option('--mask <bits>', 'a binary digit for each cell (default: all ones)')
    .option('--stuck <cells>', 'stuck cells as address=value, such as 1=0,2=1', listOf(parseStuck))
    .action(runKoenemann);
  addExamples(command, `signature compact ${compactExamples[0]}`, 'signature aliasing --width 4');
}

function polynomialOption(description: string): Option {
  return new Option('--polynomial <terms>', description).argParser((text) => {
    const spec = new Spec('polynomial', text);
    return parsePolynomial(spec, spec.text);
  });
}

function parseState(text: string): number {
  if (/^(?:0|0x[\da-f]+|0b[01]+)$/i.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new InvalidArgumentError('It must be written like 0b1100 or 0xc, and have at most 53 bits.');
}

function parseStuck(text: string): StuckCell {
  const match = /^(\d+)=([01])$/.exec(text);
  if (match) return { address: Number(match[1]), value: Number(match[2]) };
  throw new InvalidArgumentError('Each must be an address, = and a bit, such as 4=0.');
}

function sourceOf(data: string | undefined, { file }: DataFlags): Source {
  if (data !== undefined && file === undefined) return { name: '<data>', text: data };
  if (data === undefined && file !== undefined) return readSource(file);
  throw new InputError('give either the data, such as 10110001, or --file');
}

async function runCompact(data: string | undefined, flags: CompactFlags): Promise<void> {
  const { polynomial = DEFAULT_POLYNOMIAL, form, inputs, start = 0, trace = false } = flags;
  const source = sourceOf(data, flags);
  const words = inputs === 1 ? parseBits(source) : parseWords(source, inputs);
  if (trace && words.length > MAX_TRACED)
    throw new InputError(`--trace shows up to ${withCommas(MAX_TRACED)} clocks, not ${withCommas(words.length)}`);
  await show(flags, compactionViews(compact(words, { polynomial, form, inputs, start }, trace), trace));
}

async function runAliasing(flags: FormatFlags & { width: number; length?: number; weights?: number }): Promise<void> {
  const result = aliasing(flags.width, flags);
  await show(flags, { json: () => result, report: () => aliasingReport(result) });
}

async function runWidth(flags: FormatFlags & { faultCount: number; confidence: number }): Promise<void> {
  const { faultCount, confidence } = flags;
  const estimate = signatureWidth(faultCount, confidence);
  await show(flags, {
    json: () => ({ faultCount, confidence, ...estimate }),
    report: () => widthReport(faultCount, confidence, estimate),
  });
}

async function runAdaptive(data: string | undefined, flags: DataFlags & AdaptiveOptions): Promise<void> {
  const figures = adaptiveFigures(parseBits(sourceOf(data, flags)), flags);
  await show(flags, adaptiveViews(figures));
  if (figures.difference) process.exitCode = EXIT.missed;
}

async function runKoenemann(
  data: string | undefined,
  flags: DataFlags & { mask?: string; stuck?: readonly StuckCell[] },
): Promise<void> {
  const { polynomial = DEFAULT_POLYNOMIAL, stuck } = flags;
  const mask = flags.mask === undefined ? undefined : parseBits({ name: '<mask>', text: flags.mask });
  const result = koenemannTest(parseBits(sourceOf(data, flags)), { polynomial, mask, stuck });
  await show(flags, koenemannViews(polynomial, result, stuck?.length ?? 0));
  if (!result.passed) process.exitCode = EXIT.missed;
}
