import { type FrameEcc, SIGNATURES } from '../../../memory/devices/frame-ecc/frame-ecc.js';
import type { DeviceFault } from '../../../memory/simulate/device.js';
import { commentedTask } from '../../../rtl/testbench.js';
import { bit, hexadecimal } from '../../../rtl/text.js';
import { prediction } from '../prediction.js';
import type { TestbenchExtras } from '../testbench.js';

/** Checks of the verdict and the scan path, for the testbench. */
export function framePortChecks(device: FrameEcc, faults: readonly DeviceFault[]): TestbenchExtras {
  const { passed, findings } = prediction(device, faults);
  const signatures = SIGNATURES.map((name) => hexadecimal(32, BigInt(findings.signatures[name])));
  const good = SIGNATURES.map((name) => hexadecimal(32, device.good[name]));
  return {
    declarations: [
      'reg  [63:0] scanned;',
      commentedTask(
        'Exchanges `scanned` with the two signatures.',
        'scan',
        'scan_mode = 1;',
        'repeat (64) begin',
        '  {scan_in, scanned} = {scanned, scan_out};',
        '  scan_clock = 1;',
        '  repeat (3) @(negedge clk);',
        '  scan_clock = 0;',
        '  repeat (3) @(negedge clk);',
        'end',
        'scan_mode = 0;',
      ),
    ],
    checks: [
      `check(tdo === ${bit(!passed)}, "tdo gives the verdict while tdi is 0");`,
      'tdi = 1;',
      '@(negedge clk) check(tdo === 1, "tdo is 1 while tdi is 1");',
      `{tdi, scanned} = {1'b0, ${good.join(', ')}};`,
      'scan;',
      '$display("signatures 0x%h 0x%h", scanned[63:32], scanned[31:0]);',
      `check(scanned === {${signatures.join(', ')}}, "the scanned signatures are the simulator's");`,
      'check(tdo === 0, "tdo accepts the right signatures, scanned in");',
    ],
  };
}
