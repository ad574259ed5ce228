import { counted, hexText, listed, withCommas } from '../../base/text.js';
import { bitsIn } from '../../sequences/masks.js';
import type { Candidate, Cause } from './causes.js';
import { sizeOf } from './evidence.js';
import { addressCandidates, dataCandidates } from './line-causes.js';
import type { FailLog } from './logs/log.js';
import type { BadBits } from './patterns/data-bits.js';
import { spanOf } from './patterns/misread.js';
import type { AddressPattern, DataPattern, Pattern, Share } from './patterns/pattern.js';
import {
  addressDoubts,
  addressFinding,
  bitsText,
  dataBitsOf,
  dataDoubts,
  dataFaultText,
  dataFinding,
} from './wording.js';

// Puts the patterns of a log whose test is not known into words.

type Description = Pick<Cause, 'kind' | 'place' | 'finding' | 'candidates' | 'doubts'> &
  Partial<Pick<Cause, 'match' | 'dataBits' | 'addressBits' | 'evidence'>>;

/** A fault is rare if it spoils fewer than one in so many words. */
const RARE = 512;

const OTHER_DATA =
  'A test with fixed patterns, such as all zeros and all ones, tells which: it fails single bits only on a data line.';

/** An address as the log has it. */
function addressText(address: number, { origin }: FailLog): string {
  return hexText(origin + BigInt(address));
}

function describeAddress({ aliasing, example, isOnlyFit, rival }: AddressPattern, log: FailLog): Description {
  const { faults, bits } = aliasing;
  const evidence = example
    ? `The wrong words are the data of other addresses: ${addressText(example.address, log)} read what was written for ${addressText(example.source, log)}.`
    : `Whole words fail, and which of them do follows ${bitsText(bits, 'address bit')}.`;
  return {
    kind: 'address-line',
    place: bitsText(bits, 'address line'),
    finding: addressFinding(faults),
    addressBits: bits,
    candidates: addressCandidates(faults, 'partial'),
    evidence: [evidence],
    doubts: [
      ...(rival ? [`The log would be the same if ${dataFaultText(rival.faults[0])}. ${OTHER_DATA}`] : []),
      ...(isOnlyFit
        ? []
        : ['A short to another address line fits as well. A test that writes each word its own address tells which.']),
      ...addressDoubts(faults),
    ],
  };
}

function describeData({ bad, isConfined, rival }: DataPattern, share: Share, log: FailLog): Description {
  const span = spanOf(share.cells.keys());
  const dataBits = dataBitsOf(bad);
  // A line that is stuck for good fails in far more of the words than this.
  const isRare = span !== undefined && share.cells.size * RARE * log.step < span.to - span.from;
  const isStuck = bad.faults.every(({ kind }) => kind === 'stuck');
  const own: BadBits = { ...bad, kind: isConfined ? 'lane' : bad.kind, faults: isRare && isStuck ? [] : bad.faults };
  const hasRange = span && (isConfined || (bad.kind === 'lane' && dataBits.length === log.bits));
  const range = hasRange ? `${addressText(span.from, log)} to ${addressText(span.to, log)}` : '';
  const twin = rival
    ? [`The log would be the same if ${bitsText(rival.bits, 'address bit')} had failed. ${OTHER_DATA}`]
    : [];
  const onlyAlone = bad.faults.some(({ kind }) => kind === 'and' || kind === 'or');
  return {
    kind: own.kind,
    place:
      own.kind === 'lane' ? `${bitsText(dataBits)}${range && ` of words ${range}`}` : bitsText(dataBits, 'data line'),
    finding: dataFinding(own, log.bits, range && ` from ${range}`),
    dataBits,
    candidates: dataCandidates(own, 'partial', span ?? { from: 0, to: 0 }),
    evidence: onlyAlone ? ['The two bits always read alike, and never fail together.'] : [],
    doubts: [...twin, ...dataDoubts(own, log.bits)],
  };
}

function describeCell(
  { address, upperAddress, isInLowerHalf, share }: Pattern & { kind: 'cell' },
  log: FailLog,
): Description {
  const dataBits = bitsIn([...share.cells.values()].reduce((all, mask) => all | mask, 0n));
  const isUpper = upperAddress !== undefined && !isInLowerHalf;
  const logged = addressText(address, log);
  const at = isUpper ? `${addressText(upperAddress, log)} (logged as ${logged})` : logged;
  const isWord = dataBits.length > 3 || dataBits.length === 0;
  const what = dataBits.length === 1 ? 'A cell is bad' : 'A word is bad';
  const doubts = [];
  const evidence = [];
  if (isUpper)
    evidence.push(
      'The test of the whole buffer shows that the word is in the upper half, which the others compare with the lower.',
    );
  else if (log.halves && !isInLowerHalf)
    doubts.push(
      'The tester compares the halves of its buffer, so the word is at this address or half the buffer above it.',
    );
  if (dataBits.length === 0)
    doubts.push('The log does not show which of its bits failed. A test with fixed patterns would.');
  else if (isWord)
    doubts.push(
      'So many wrong bits suggest that something else wrote to this word, such as a stack or a device. Test a range that is surely free.',
    );
  else if (share.failures === 1)
    doubts.push(
      'It failed only once, as a marginal line or a stray upset may. Run the test again: a bad cell fails at the same address.',
    );
  const name = dataBits.length === 1 ? 'weak or stuck cell' : 'bad word';
  const candidate: Candidate = {
    kind: 'cell',
    family: 'unknown',
    name,
    match: 'partial',
    victim: { address, bit: dataBits[0] ?? 0 },
    aggressors: [],
  };
  return {
    kind: 'cell',
    place: `word ${at}${isWord ? '' : ` ${bitsText(dataBits)}`}`,
    finding: `${what}: ${isWord ? 'that' : `${bitsText(dataBits)} of the word`} at ${at}.`,
    dataBits,
    candidates: [candidate],
    evidence,
    doubts,
  };
}

const UNNAMED: Description = {
  kind: 'address-line',
  match: 'likely',
  place: 'an address or data line',
  finding: 'An address or data line is suspected, but this log cannot name it.',
  candidates: [],
  evidence: [
    'Only the Stuck Address test shows it. That test stops at its first wrong word, whatever the fault; the others compare the halves of the buffer, and miss a fault that spoils both alike.',
  ],
  doubts: [
    "A tester that prints the expected and the actual word, such as U-Boot's mtest or Memtest86+, would name the line.",
  ],
};

/** What all failures of a cause have in common. */
function tally(
  { cells, failures, readZero, readOne, goodOnReread }: Share,
  kind: Pattern['kind'],
  log: FailLog,
): string[] {
  const span = spanOf(cells.keys());
  const sentences = [];
  if (span && cells.size > 1)
    sentences.push(
      `They are at ${counted(cells.size, 'address', 'addresses')} from ${addressText(span.from, log)} to ${addressText(span.to, log)}.`,
    );
  const ways = [
    ...(readZero > 0 ? [`${counted(readZero, 'reads', 'read')} 0 for 1`] : []),
    ...(readOne > 0 ? [`${counted(readOne, 'reads', 'read')} 1 for 0`] : []),
  ];
  if (ways.length > 0 && kind !== 'address') sentences.push(`Of these, ${listed(ways, 'and')}.`);
  if (goodOnReread > 0)
    sentences.push(
      `In ${withCommas(goodOnReread)} of ${withCommas(failures)}, a second read was right: the read failed, and the stored word was good.`,
    );
  return sentences;
}

export function patternCause(pattern: Pattern, log: FailLog): Cause {
  const { share } = pattern;
  let description = UNNAMED;
  if (pattern.kind === 'address') description = describeAddress(pattern, log);
  else if (pattern.kind === 'data') description = describeData(pattern, share, log);
  else if (pattern.kind === 'cell') description = describeCell(pattern, log);
  const {
    kind,
    place,
    match = 'partial',
    candidates,
    dataBits = [],
    addressBits = [],
    finding,
    evidence = [],
    doubts,
  } = description;
  return {
    kind,
    place,
    match,
    cells: sizeOf(share.cells),
    failures: share.failures,
    candidates,
    dataBits,
    addressBits,
    finding,
    evidence: [...tally(share, pattern.kind, log), ...evidence],
    doubts,
  };
}
