import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { buildDevice } from '../../../src/devices.js';
import { ROOT } from '../../support/cli.js';
import { requireTools } from '../../support/tools.js';
import { workbench } from '../../support/verilog.js';

it('the manual gives the transistors of the BIST for a cache of 4K bytes, and their share', async (context) => {
  requireTools(context, 'yosys');
  const manual = readFileSync(join(ROOT, 'docs/reference/devices/cache.md'), 'utf8');
  const row = /^\| +4K \|(.*)\|$/m.exec(manual)[1].split('|');
  const [cache, ...figures] = row.map((cell) => Number.parseFloat(cell.replaceAll(',', '')));
  expect(cache).toBe(2 * 512 * 32 * 6);
  const device = await buildDevice('cache', 'Cache 12N', { memory: '512x32', tagBits: 20 });
  const { cwd } = workbench(device.emitVerilog());
  for (const [at, top] of ['mbist', 'mbist_top'].entries()) {
    const script = `synth -flatten -top ${top}; async2sync; dffunmap; abc -g cmos2; stat -tech cmos`;
    const sources = ['mbist.v', 'mbist_tap.v', 'mbist_top.v'];
    const { stdout } = spawnSync('yosys', ['-p', script, ...sources], { cwd, encoding: 'utf8' });
    const counted = Number(/number of transistors: +(\d+)$/m.exec(stdout)[1]);
    const [transistors, share] = figures.slice(2 * at);
    // Versions of Yosys differ a little.
    expect(Math.abs(counted / transistors - 1)).toBeLessThan(0.1);
    expect(share).toBeCloseTo((100 * transistors) / cache, 2);
  }
});
