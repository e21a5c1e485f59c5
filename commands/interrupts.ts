/** Ctrl-C, SIGTERM and a closed terminal: the first is noted, and a second Ctrl-C or SIGTERM ends the process. */
import process from "node:process";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Launchers such as npx pass on a signal that the terminal has already sent, so one this soon is the same one. */
const ECHO_MS = 100;

/** How long the main thread has to obey a second signal. */
const GRACE_MS = 500;

/**
 * The main thread hears signals only between iterations. So that a long one, or a plugin that never returns, cannot
 * hold the terminal, a worker listens too. Deno lets a process signal itself with no permission.
 */
const WATCHDOG = `
  let first;
  for (const signal of ${JSON.stringify(SIGNALS)}) {
    Deno.addSignalListener(signal, () => {
      first ??= performance.now();
      if (performance.now() - first > ${ECHO_MS}) setTimeout(() => Deno.kill(Deno.pid, "SIGKILL"), ${GRACE_MS});
    });
  }`;

function startWatchdog(): Worker | undefined {
  // Node's workers get no signals.
  if (!("Deno" in globalThis)) return undefined;
  try {
    const worker = new Worker(`data:text/javascript,${encodeURIComponent(WATCHDOG)}`, { type: "module" });
    worker.onerror = (event) => event.preventDefault();
    return worker;
  } catch {
    return undefined;
  }
}

/** A hold on the signals. */
export interface Interrupts {
  /** Whether one has come. */
  seen(): boolean;
  /** Gives the signals back. */
  close(): void;
}

/** Takes over the signals. */
export function watchInterrupts(): Interrupts {
  let first: number | undefined;
  const watchdog = startWatchdog();
  const onSignal = (): void => {
    first ??= performance.now();
    if (performance.now() - first > ECHO_MS) process.exit(1);
  };
  // A closed terminal may send its signal twice, through the shell too, and nobody is there to be impatient.
  const onHangUp = (): void => {
    first ??= performance.now();
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  process.on("SIGHUP", onHangUp);
  return {
    seen: () => first !== undefined,
    close(): void {
      for (const signal of SIGNALS) process.off(signal, onSignal);
      process.off("SIGHUP", onHangUp);
      watchdog?.terminate();
    },
  };
}
