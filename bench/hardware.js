import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bistlab, report, run } from './measure.js';

const DESIGNS = [
  ['March C-'],
  ['March C-', '--orders', 'lfsr'],
  ['March C-', '--backgrounds', 'standard'],
  ['March C-', '--on-failure', 'log'],
  ['March C-', '--programmable', '--program-size', '32'],
  ['March C-', '--spare-words', '2'],
  ['March SS'],
  ['March SDL69'],
  ['Forced-Transition'],
];

if (spawnSync('yosys', ['--version']).error) report('cell counts', 'not run; needs yosys');
else {
  for (const words of DESIGNS) {
    const cwd = mkdtempSync(join(tmpdir(), 'bistlab-bench-'));
    bistlab('emit', 'verilog', ...words, '--memory', '1024x32', '--out', cwd);
    const sources = words.includes('--spare-words') ? 'mbist_repair.v mbist.v' : 'mbist.v';
    run('yosys', ['-q', '-p', `read_verilog ${sources}; synth -flatten -auto-top; tee -o cells.txt stat`], { cwd });
    const cells = [...readFileSync(join(cwd, 'cells.txt'), 'utf8').matchAll(/^ +(\$\w+) +(\d+)$/gm)];
    rmSync(cwd, { recursive: true });
    const count = (isFlipFlop) =>
      cells.reduce((sum, [, cell, number]) => sum + (cell.includes('DFF') === isFlipFlop ? Number(number) : 0), 0);
    const target = words === DESIGNS[0] ? ['40 flip-flops', count(true) <= 40] : [];
    report(`${words.join(' ')} on 1024x32`, `${count(true)} flip-flops, ${count(false)} gates`, ...target);
  }
}
