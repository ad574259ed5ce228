import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join, normalize } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT } from './support/cli.js';
import { slow, some } from './support/effort.js';
import { allBlocksOf, anchorsOf, blocksOf, linksOf, PAGES, proseOf, sessionsOf } from './support/manual.js';
import { promisedStatus, shell, workplace } from './support/shell.js';
import { hasTool, requireTools } from './support/tools.js';

const INDEX = 'docs/README.md';
const QUICK_PAGES = ['README.md', ...some(PAGES.filter((page) => page.startsWith('docs/reference/')))];

/** The system tools that a page may use, beside a POSIX shell's own. */
const TOOLS =
  /^(iverilog|vvp|verilator|yosys|nextpnr-ice40|openocd|cc|gcc|clang|make|sdcc|(arm-none-eabi|avr)-\w+|qemu-system-arm)$/;

/** The commands of `sh` blocks, which cannot run here as written: why not, and the file that runs the like of each. */
const RUN_ELSEWHERE = {
  'npm ci && npx bistlab coverage "March C-"': ['it reinstalls the project', 'test/package.test.js'],
  'npm ci && npm test': ['it starts these tests', '.ci/run'],
  'openocd -f interface/my-probe.cfg -c "set BIST_TIMEOUT 600" -f rtl/mbist_openocd.tcl': [
    'it needs a probe',
    'test/emit/access/openocd.test.js',
  ],
  'bistlab diagnose mbist_fail.csv --test "March C-" --memory 1024x32': [
    'it reads the log that the probe saves',
    'test/emit/access/command.test.js',
  ],
  'bistlab logic sim core.bench --scan --random 1e10 --slurm 64 --sbatch=--partition=short': [
    'it needs a cluster',
    'test/cli/slurm.test.js',
  ],
  'bistlab ui': ['it serves until it is interrupted', 'test/cli/ui.test.js'],
};

const OUTPUT_FLAGS = ['-o', '--out', '--verilog'];

const wordsOf = (command) => command.split(/[\s"';<>|&()]+/);

/** Checks a command's status, and that it prints what is shown, in order. A line of `...` stands for any output. */
function checkSession({ command, shown }, cwd) {
  const { status, stdout, stderr } = shell(command, cwd);
  expect(status, `${command}\n${stderr}`).toBe(promisedStatus(command));
  let rest = stdout;
  for (const piece of shown.split(/^\.\.\.$/m).map((each) => each.trim())) {
    expect(rest, command).toContain(piece);
    rest = rest.slice(rest.indexOf(piece) + piece.length);
  }
}

/** Runs the commands in one folder, except those that need a missing tool or its output. Returns the missing tools. */
function checkSessions(sessions) {
  const cwd = workplace();
  const missingTools = new Set();
  const unmade = [];
  const isUnmade = (word) => unmade.some((path) => `${normalize(word)}/`.startsWith(`${path}/`));
  for (const session of sessions) {
    const words = wordsOf(session.command);
    const missing = words.filter((word) => TOOLS.test(word) && !hasTool(word));
    if (missing.length === 0 && !words.some(isUnmade)) {
      checkSession(session, cwd);
      continue;
    }
    for (const tool of missing) missingTools.add(tool);
    const paths = words.filter((word, at) => word.includes('.') || OUTPUT_FLAGS.includes(words[at - 1]));
    unmade.push(...paths.filter((path) => !existsSync(join(cwd, path))));
  }
  return missingTools;
}

describe('the check of commands', () => {
  const session = (command, shown = '') => ({ command, shown });

  it.each([
    ['another status', session('false')],
    ['other output', session('echo 1', '2')],
    ['output in another order', session('echo 1 2', '2\n...\n1')],
  ])('fails on %s', (_, wrong) => {
    expect(() => checkSessions([wrong])).toThrow();
  });

  it('leaves out only what depends on a missing tool', () => {
    const leftOut = ['avr-absent -o first', './first --out second', 'cat second/log'].map((each) => session(each));
    expect([...checkSessions(leftOut)]).toEqual(['avr-absent']);
    expect(() => checkSessions([...leftOut, session('cat third/log')])).toThrow(/third/);
  });
});

it('lists every page in the index', () => {
  const listed = linksOf(INDEX).map(({ target }) => target);
  expect(PAGES.filter((page) => page !== INDEX && !listed.includes(page))).toEqual([]);
});

it('accounts for each command of an sh block', () => {
  const lines = PAGES.flatMap((page) => blocksOf(page, 'sh')).flatMap((block) => block.trim().split('\n'));
  const commands = lines.map((line) => line.replace(/ +#.*/, ''));
  expect(new Set(commands)).toEqual(new Set(Object.keys(RUN_ELSEWHERE)));
  expect(Object.values(RUN_ELSEWHERE).filter(([, file]) => !existsSync(join(ROOT, file)))).toEqual([]);
});

it('has no command in a block that is not checked', () => {
  const unchecked = PAGES.flatMap(allBlocksOf).filter(({ language }) => !['console', 'sh'].includes(language));
  const isCommand = ({ language, body }) => /sh$|^shell/.test(language) || /^(\$|bistlab|np[mx]) /m.test(body);
  expect(unchecked.filter(isCommand)).toEqual([]);
  expect(PAGES.flatMap((page) => blocksOf(page, 'console')).filter((block) => !block.startsWith('$ '))).toEqual([]);
});

describe.each(PAGES)('%s', (page) => {
  const sessions = sessionsOf(page);
  const programs = blocksOf(page, 'js');

  it('has a title, and links only to files and headings that exist', () => {
    const isBroken = ({ target, anchor }) =>
      !existsSync(join(ROOT, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
    expect(proseOf(page)).toMatch(/^# /);
    expect(linksOf(page).filter(isBroken)).toEqual([]);
  });

  if (sessions.length > 0) {
    (QUICK_PAGES.includes(page) ? it : slow)('shows commands that run, and output that they print', (context) => {
      requireTools(context, ...checkSessions(sessions));
    });
  }

  if (programs.length > 0) {
    it('shows programs that run, and print what their comments say', () => {
      const cwd = workplace();
      for (const program of programs) {
        writeFileSync(join(cwd, 'example.mjs'), program);
        const { status, stdout, stderr } = spawnSync(process.execPath, ['example.mjs'], { cwd, encoding: 'utf8' });
        const promised = [...program.matchAll(/console\.log.*; \/\/ (.*)/g)].map((match) => `${match[1]}\n`).join('');
        expect({ status, stdout }, stderr).toEqual({ status: 0, stdout: promised });
      }
    });
  }
});
