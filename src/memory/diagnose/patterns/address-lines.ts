import { bitsIn, hasSeveral, onesOf } from '../../../sequences/masks.js';
import type { FailLog } from '../logs/log.js';
import { aliasingInGaps } from './address-gaps.js';
import { explainByAliasing, inContext } from './aliased-words.js';
import { Aliasing, faultsOn } from './aliasing.js';
import { aliasingInCounts, type CountedAliasing } from './counting-data.js';
import { groupBits } from './data-bits.js';
import { isWordWide, type Misread, sampleOf, spanOf } from './misread.js';
import { type Pattern, Share } from './pattern.js';

// Decides whether address lines are faulty: by the data where it counts, or else by the addresses that fail.

interface AddressVerdict {
  readonly address?: Pattern;
  /** Address lines that fit no better than the data bits of `mask`, and are less likely. */
  readonly rival?: { readonly aliasing: Aliasing; readonly mask: bigint };
}

/** Looks for faulty address lines, and takes from the failures what those explain. */
export function addressFault(all: readonly Misread[], log: FailLog): AddressVerdict {
  const sample = sampleOf(all);
  const context = sample.map((_, at) => inContext(sample, at, log.bits));
  const claim = (aliasing: Aliasing) => {
    const share = new Share();
    explainByAliasing(aliasing, all, context, log, ({ source }, bits) => share.add(source, bits));
    return share;
  };
  const counted = aliasingInCounts(context, log);
  if (counted && !isScatteredBit(counted, sample, log)) {
    const { aliasing, example, explained } = counted;
    const mask = explained.reduce((sum, { wrong }) => sum | wrong, 0n);
    const [rival, ...others] = bitsIn(mask).length <= 2 ? groupBits(sample, mask, log.bits) : [];
    const isTied = rival?.faults.length === 1 && others.length === 0;
    if (isTied && !isAddressLikelier(counted, log)) return { rival: { aliasing, mask } };
    const share = claim(aliasing);
    return {
      address: { kind: 'address', aliasing, example, isOnlyFit: true, rival: isTied ? rival : undefined, share },
    };
  }
  const wide = sample.filter(({ wrong, address }) => address !== undefined && isWordWide(wrong, log.bits));
  // A dead chip reads the same whatever was written, and a few bad lines spoil only their own bits.
  const spoilt = bitsIn(wide.reduce((sum, { wrong }) => sum | wrong, 0n)).length;
  const isDead =
    new Set(wide.map(({ actual }) => actual)).size === 1 && new Set(wide.map(({ expected }) => expected)).size > 1;
  const isOneWay = log.bits === 1 && new Set(wide.map(({ actual }) => actual)).size === 1;
  if (isDead || isOneWay || 4 * spoilt < 3 * log.bits) return {};
  const found = aliasingInGaps(wide, log) ?? aliasingInWalk(wide, log);
  return found ? { address: { kind: 'address', ...found, share: claim(found.aliasing) } } : {};
}

/** One bit that fails here and there in counting data can look like other words' data, but an address line fails word after word. */
function isScatteredBit({ explained }: CountedAliasing, sample: readonly Misread[], { step }: FailLog): boolean {
  if (explained.some(({ wrong, address = 0, expected }) => hasSeveral(wrong) || expected === BigInt(address)))
    return false;
  const addresses = [...new Set(sample.flatMap(({ address }) => address ?? []))].sort((a, b) => a - b);
  return 2 * addresses.filter((address, at) => address - addresses[at - 1] <= 4 * step).length < addresses.length - 1;
}

/** Whether the words whose data was read are known to have been written. */
function isAddressLikelier({ aliasing, explained, example }: CountedAliasing, { tested }: FailLog): boolean {
  const span = spanOf(explained.map(({ address }) => address));
  const holdsOwnAddress = explained.every(({ address, expected }) => BigInt(address ?? 0) === expected);
  const isSeen = span !== undefined && example.source < span.to;
  return aliasing.bits.length === 1 && (holdsOwnAddress || isSeen || tested !== undefined);
}

/** A test that walks a 1 through the address bits names a line outright, if it read the other word of the test. */
function aliasingInWalk(
  wide: readonly Misread[],
  { bits, tested }: FailLog,
): { aliasing: Aliasing; isOnlyFit: boolean } | undefined {
  const walked = wide.filter(({ source, wrong }) => source.isWalking && wrong === onesOf(bits));
  const offsets = walked.map(({ address = 0 }) => BigInt(Math.max(0, address - (tested?.from ?? 0))));
  const lines = [...new Set(offsets.flatMap((offset) => bitsIn(offset).slice(0, 1)))].sort((a, b) => a - b);
  if (lines.length === 0 || lines.length > 4) return undefined;
  return { aliasing: new Aliasing(faultsOn(lines).at(-1) ?? []), isOnlyFit: false };
}
