import { concat, type Expression, type Module, when } from '../../../rtl/index.js';
import { DRIVEN, type Drive } from '../design/drive.js';

/**
 * Read data that, in scan mode, comes from a register which takes the XOR of the memory's inputs. So no X from the
 * memory enters a scan chain, and faults on its inputs are observed. A wire would close a loop in a design that writes
 * back what it reads.
 */
export function scanBypass(
  m: Module,
  name: string,
  scanMode: Expression,
  observed: readonly Drive[],
  data: Expression,
): Expression {
  const { width } = data;
  const roles = ['dataIn', ...DRIVEN.filter((role) => role !== 'dataIn')] as const;
  const inputs = observed.flatMap((drive) => roles.map((role) => drive[role])).reverse();
  const all = m.wire(`${name}_inputs`, concat(...inputs));
  const register = m.register(name, width);
  m.clocked(when(scanMode, register.set(all.folded(width))));
  return scanMode.choose(register, data);
}
