/** What `--profile` prints. */
import type { DeviceProfile } from "../engine/run/tally.ts";
import type { Result } from "../library/render.ts";
import { columns } from "./terminal.ts";

function deviceText({ iterations, readBacks, dispatches, buffers, bindGroups }: DeviceProfile): string {
  const rows = [
    ["read-backs, with those of the losses", `${readBacks}`],
    ["dispatches in one iteration, at most", `${dispatches}`],
    ["buffers made after a phase's first three", `${buffers}`],
    ["bind groups made after those", `${bindGroups}`],
  ];
  return `On the GPU, in ${iterations} iterations:\n${columns(rows)}\n` +
    "The times below are the processor's, which queues the GPU's work and waits for it only to read a result.\n";
}

/** The profile of a run that took some seconds in all. */
export function profileText({ profile }: Result, seconds: number): string {
  const table = (times: Readonly<Record<string, number>>): string => {
    const longestFirst = Object.entries(times).sort((a, b) => b[1] - a[1]);
    return columns(
      longestFirst.map(([name, time]) => [name, `${time.toFixed(3)} s`, `${Math.round(100 * time / seconds)}%`]),
    );
  };
  const rest = seconds - Object.values(profile.stages).reduce((sum, time) => sum + time, 0);
  const byStage = table({ ...profile.stages, "(start-up, analysis, losses and files)": rest });
  const counts = profile.device ? deviceText(profile.device) : "";
  return `${counts}Time by stage:\n${byStage}\nTime by kernel:\n${table(profile.kernels)}`;
}
