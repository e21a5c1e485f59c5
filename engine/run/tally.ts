/** Counts what a run's iterations ask of a device. */
import type { Device, DeviceCounts } from "../../kernels/kernels.ts";

/** A phase may make buffers in this many iterations, while it finds out how much memory it needs. */
const FIRST_ITERATIONS = 3;

/** What the iterations that ran on a GPU asked of it. */
export interface DeviceProfile {
  /** How many ran on it. */
  readonly iterations: number;
  /** The waits for results in them, and in the losses that were measured after them. */
  readonly readBacks: number;
  /** The most dispatches in any one. */
  readonly dispatches: number;
  /** How many buffers and bind groups were made after the first three of a phase. */
  readonly buffers: number;
  readonly bindGroups: number;
}

/** A profile that is being added to. */
export type OpenProfile = Record<keyof DeviceProfile, number>;

/** A profile of no iterations. */
export function emptyProfile(): OpenProfile {
  return { iterations: 0, readBacks: 0, dispatches: 0, buffers: 0, bindGroups: 0 };
}

/** Adds iterations to a profile. */
export class Tally {
  constructor(private readonly device: Device, private readonly profile: OpenProfile) {}

  /** Runs a phase's iteration `step`, and then whatever measures its loss. */
  count(step: number, iterate: () => void, measure: () => void): void {
    const { profile, device } = this;
    const before = device.counts();
    iterate();
    const dispatches = device.counts().dispatches - before.dispatches;
    measure();
    const added = (name: keyof DeviceCounts): number => device.counts()[name] - before[name];
    profile.iterations += Math.sign(dispatches);
    profile.readBacks += added("readBacks");
    profile.dispatches = Math.max(profile.dispatches, dispatches);
    if (step < FIRST_ITERATIONS) return;
    profile.buffers += added("buffers");
    profile.bindGroups += added("bindGroups");
  }
}
