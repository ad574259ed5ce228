/** Runs Yosys commands in a folder that holds these files, and gives the texts of the files `outputs`. */
export type RunYosys = (
  files: Readonly<Record<string, string>>,
  script: readonly string[],
  outputs: readonly string[],
) => Promise<readonly string[]>;
