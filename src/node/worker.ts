import type { Task } from '../base/pool.js';

const TASKS: Readonly<Record<string, () => Promise<Task<never, unknown>>>> = {
  search: async () => (await import('../memory/generate/job.js')).SEARCH,
  campaign: async () => (await import('../memory/campaign/part.js')).CAMPAIGN_PART,
};

export default async function runOnWorker({ task, input }: { task: string; input: never }): Promise<unknown> {
  return (await TASKS[task]()).run(input);
}
