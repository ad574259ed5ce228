import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { bistlab, COMMAND, folderWith, refusal } from '../support/cli.js';
import { slow, some } from '../support/effort.js';

const PLAIN = ['campaign', 'MATS+', '--memory', '64x4', '--faults', 'TF'];
const JOB = [...PLAIN, '--slurm', '2'];
const PATIENT = { timeout: 60_000 };
/** These stand in for Slurm. The job is in the queue while the file `queued` exists. */
const SUBMIT = 'cat >script; touch queued';
const WAIT = 'while [ -e "$PWD/queued" ]; do sleep 0.1; done';
const RUN = 'cat >script; echo 4712; for n in 1 2; do SLURM_ARRAY_TASK_ID=$n sh script; done';
const STAND_INS = {
  sbatch: `${SUBMIT}; echo '4711;other'; ${WAIT}`,
  scancel: 'rm queued',
  squeue: 'echo "CLUSTER: other"; if [ -e queued ]; then echo PENDING; fi',
};

function cluster(scripts = {}, variables = {}) {
  const cwd = folderWith({ calls: '' });
  const env = { ...process.env, ...variables, PATH: `${cwd}:${process.env.PATH}` };
  const install = (name, body) => {
    writeFileSync(join(cwd, name), `#!/bin/sh\necho $$ >${name}.pid; echo "${name} $*" >>calls\n${body}\n`);
    chmodSync(join(cwd, name), 0o755);
  };
  for (const [name, body] of Object.entries({ ...STAND_INS, ...scripts })) install(name, body);
  const read = (name) => readFileSync(join(cwd, name), 'utf8');
  return {
    cwd,
    env,
    install,
    sbatchPid: () => Number(read('sbatch.pid')),
    calls: (name) => read('calls').match(new RegExp(`^${name} .*`, 'gm')) ?? [],
    record: () => join(cwd, 'bistlab-parts', readdirSync(join(cwd, 'bistlab-parts'))[0], 'job.json'),
    finish: () =>
      spawnSync('sh', ['-c', 'for n in 1 2; do SLURM_ARRAY_TASK_ID=$n sh script; done; rm queued'], { cwd }),
    /** Returns once the command has said this. */
    async start(awaited, prefix = []) {
      const [program, ...words] = [...prefix, process.execPath, COMMAND, ...JOB];
      const child = spawn(program, words, { cwd, env });
      onTestFinished(() => child.kill('SIGKILL'));
      const said = { stdout: '', stderr: '' };
      for (const name of ['stdout', 'stderr'])
        child[name].on('data', (text) => {
          said[name] += text;
        });
      const ended = once(child, 'close').then(([status]) => ({ status, ...said }));
      await expect.poll(() => said.stderr, PATIENT).toContain(awaited);
      const signal = (name) => child.kill(name) && ended;
      return { ended, signal };
    },
  };
}

describe.skipIf(process.platform === 'win32')('--slurm', () => {
  test.each([
    ["echo '4711;other'", 'SIGINT', 'scancel --clusters=other 4711'],
    ["echo '2 nodes are down'; echo 4711", 'SIGTERM', 'scancel 4711'],
  ])('cancels just the job of "%s" on %s', async (answer, name, call) => {
    const slurm = cluster(
      { sbatch: `${SUBMIT}; ${answer}; ${WAIT}`, scancel: '[ -z "$SCANCEL_STATE$SLURM_CLUSTERS" ]' },
      { SCANCEL_STATE: 'pending', SLURM_CLUSTERS: 'other,third' },
    );
    const { signal } = await slurm.start('Slurm job 4711');
    expect(await signal(name)).toMatchObject({ status: 130, stderr: expect.stringContaining('were cancelled') });
    expect(slurm.calls('scancel')).toEqual([call]);
    expect(existsSync(slurm.record())).toBe(false);
  });

  slow('cancels a job whose id comes only after Ctrl-C', async () => {
    const slurm = cluster({ sbatch: `${SUBMIT}; echo slow >&2; sleep 2; echo 4711; ${WAIT}` });
    await (await slurm.start('slow')).signal('SIGINT');
    expect(slurm.calls('scancel')).toEqual(['scancel 4711']);
  });

  test.each([1, 0])('shows the error of a scancel that exits with %i, and keeps the id', async (status) => {
    const slurm = cluster({ scancel: `echo 'scancel: error: Access/permission denied' >&2; exit ${status}` });
    const { stderr } = await (await slurm.start('Slurm job 4711')).signal('SIGINT');
    expect(stderr).toMatch(/job 4711 on cluster other may still run.*permission denied/s);
    expect(stderr).not.toContain('cancelled');
    expect(existsSync(slurm.record())).toBe(true);
  });

  test.each(some(['bistlab', 'sbatch']))('waits for the same array after %s has died', async (victim) => {
    const slurm = cluster();
    const first = await slurm.start('Slurm job 4711');
    if (victim === 'bistlab') await first.signal('SIGKILL');
    else {
      process.kill(slurm.sbatchPid());
      expect(await first.ended).toMatchObject({ status: 75, stderr: expect.stringContaining('may still run') });
    }
    const second = await slurm.start('Slurm job 4711 on cluster other was submitted earlier');
    slurm.finish();
    expect(await second.ended).toMatchObject({ status: 0, stdout: bistlab(PLAIN).stdout });
    expect(slurm.calls('sbatch')).toHaveLength(1);
    expect(slurm.calls('squeue')[0]).toMatch(/--clusters=other .*--me --name=bistlab --jobs=4711$/);
  });

  test('cancels an earlier array only once squeue has shown it', async () => {
    const slurm = cluster({ squeue: 'echo "Unable to contact slurm controller" >&2; exit 1' });
    await (await slurm.start('Slurm job 4711')).signal('SIGKILL');
    const { stderr } = await (await slurm.start('Unable to contact')).signal('SIGINT');
    expect(stderr).toContain('may still run');
    expect(slurm.calls('scancel')).toEqual([]);
    slurm.install('squeue', STAND_INS.squeue);
    await (await slurm.start('submitted earlier')).signal('SIGINT');
    expect(slurm.calls('scancel')).toEqual(['scancel --clusters=other 4711']);
    expect(slurm.calls('sbatch')).toHaveLength(1);
  });

  test.each(some(['echo "CLUSTER: other"', 'echo "slurm_load_jobs error: Invalid job id specified" >&2; exit 1']))(
    'submits again where the earlier array is gone: %s',
    async (squeue) => {
      const slurm = cluster({ squeue, sbatch: 'echo 4711; kill -KILL $PPID' });
      bistlab(JOB, { cwd: slurm.cwd, env: slurm.env });
      writeFileSync(slurm.record(), '{"id":');
      expect(refusal(JOB, { cwd: slurm.cwd, env: slurm.env })).toContain('job.json is damaged');
      writeFileSync(slurm.record(), '{"id":"4711"}');
      slurm.install('sbatch', RUN);
      expect(bistlab(JOB, { cwd: slurm.cwd, env: slurm.env })).toMatchObject({
        status: 0,
        stderr: 'Slurm job 4712 has the tasks 1-2 of 2; waiting\n',
      });
    },
  );

  test('names the lost tasks of an array that Slurm is still clearing up', () => {
    const { cwd, env } = cluster({ sbatch: 'echo 4711; exit 1', squeue: 'echo COMPLETING' });
    expect(bistlab(JOB, { cwd, env })).toMatchObject({
      status: 75,
      stderr: expect.stringContaining('no part came from the tasks 1-2 of 2'),
    });
  });

  slow('takes no notice of a hang-up under nohup', async () => {
    const slurm = cluster();
    const ended = (await slurm.start('Slurm job 4711', ['nohup'])).signal('SIGHUP');
    slurm.finish();
    expect(await ended).toMatchObject({ status: 0, stdout: bistlab(PLAIN).stdout });
    expect(slurm.calls('scancel')).toEqual([]);
  });

  test('shows that the queue is full, and Ctrl-C stops sbatch', async () => {
    const full = 'sbatch: error: Slurm job queue full, sleeping and retrying';
    const slurm = cluster({ sbatch: `echo '${full}' >&2; sleep 4; ${STAND_INS.sbatch}` });
    const { signal } = await slurm.start(full);
    expect(await signal('SIGINT')).toMatchObject({ status: 130, stderr: expect.stringContaining('before Slurm took') });
    expect(() => process.kill(slurm.sbatchPid(), 0)).toThrow('ESRCH');
    expect(existsSync(join(slurm.cwd, 'queued'))).toBe(false);
  });

  test.each(some(['--quiet', '--qui', '-Q', '-HQ', '--wrap=true']))(
    'refuses --sbatch=%s before submitting',
    (option) => {
      const { cwd, env, calls } = cluster();
      expect(refusal([...JOB, `--sbatch=${option}`], { cwd, env })).toContain(`--sbatch=${option} cannot be used`);
      expect(calls('sbatch')).toEqual([]);
    },
  );

  test('refuses an input that the tasks could not read again', () => {
    const { cwd, env } = cluster();
    const script = '"$0" "$1" campaign <(echo "any(w0); up(r0)") --memory 64x4 --faults TF --slurm 2';
    const { status, stderr } = spawnSync('bash', ['-c', script, process.execPath, COMMAND], { cwd, env });
    expect([status, String(stderr)]).toEqual([2, expect.stringContaining('the tasks of --slurm cannot read /dev/fd/')]);
  });

  test('names MaxArraySize where the array is too large', () => {
    const complaint = 'sbatch: error: Batch job submission failed: Invalid job array specification';
    const { cwd, env } = cluster({ sbatch: `echo '${complaint}' >&2; exit 1` });
    expect(refusal([...PLAIN, '--slurm', '1001'], { cwd, env })).toMatch(
      /array specification\n.*MaxArraySize above 1001/,
    );
  });
});
