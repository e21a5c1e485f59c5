/** The flags that `measure` and `score` share. */
import type { SurveyOptions } from "../library/survey.ts";
import type { Flag } from "./command.ts";
import * as shared from "./flags.ts";
import { progressDisplay } from "./progress.ts";
import { asFlag, noticesFor } from "./terminal.ts";

/** What `surveyFlags` give. */
export interface SurveyFlags
  extends
    Pick<shared.ReferenceFlags, "referenceSize" | "evenLighting" | "grey">,
    shared.LoadingFlags,
    shared.BackendFlags,
    shared.OutputFlags {
  readonly pipeline?: string;
}

/** The flags, with a command's own words for `--reference-size`. */
export function surveyFlags(sizeDescription: string): Flag[] {
  const [sizeFlag, ...pictureFlags] = shared.pictureFlags;
  return [
    shared.pipelineFlag,
    { ...sizeFlag, description: sizeDescription },
    ...pictureFlags,
    ...shared.loadingFlags.filter(({ syntax }) => !syntax.startsWith("--iterations")),
    ...shared.backendFlags,
    ...shared.outputFlags,
  ];
}

/** Does some work with the library's options for those flags, and shows its progress. */
export async function withSurveyOptions<Outcome>(
  flags: SurveyFlags,
  work: (options: SurveyOptions) => Promise<Outcome>,
): Promise<Outcome> {
  const { evenLighting, grey, backend, threads } = flags;
  const display = await progressDisplay(flags.quiet ?? false);
  const onNotice = (text: string): void => {
    display.stop();
    noticesFor(flags)(text);
  };
  const options = { evenLighting, grey, backend, threads, onNotice, spell: asFlag, onPrepare: display.prepare };
  return await work(options).finally(display.stop);
}
