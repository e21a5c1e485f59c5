/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import { textOf } from "../../model/pipeline_text.ts";
import { messageOf, sizeText } from "../../model/words.ts";
import type { Made } from "../../model/work.ts";
import { useEffect, useSignal, type VNode } from "../../preact.ts";
import { catalogue } from "../../state/catalogue.ts";
import { errands } from "../../state/workers.ts";
import type { Kit } from "../../worker/kit.ts";
import { Dialog } from "../common/dialog.tsx";
import { Icon } from "../common/icon.tsx";
import { save } from "../common/save.ts";
import { Card } from "../common/settings.tsx";

interface Download {
  readonly label: string;
  readonly hint: string;
  file(): File | Promise<File>;
}

function zipped(files: readonly File[], stem: string): () => Promise<File> {
  return () => errands.ask((calls) => calls.zipOf(files, stem));
}

function downloadsOf({ name, pictures }: Made, kit: Kit | undefined): Download[] {
  const files = pictures.map(({ file }) => file);
  const downloads: Download[] = [
    { label: "The picture", hint: `${files[0].name}, ${sizeText(pictures[0])}`, file: () => files[0] },
  ];
  if (files.length > 1) {
    downloads.push({ label: "The whole material", hint: `${files.length} maps in a zip`, file: zipped(files, name) });
  }
  if (kit) {
    downloads.push({ label: "The pipeline", hint: kit.pipeline.name, file: () => kit.pipeline }, {
      label: "The files that the command needs",
      hint: kit.inputs.map((file) => file.name).join(", "),
      file: zipped(kit.inputs, `${name}-inputs`),
    });
  }
  return downloads;
}

/** All that can be taken away of a result. */
export function DownloadDialog({ made, onClose }: { made: Made; onClose(): void }): VNode {
  const kit = useSignal<Kit | undefined>(undefined);
  // The page's own messages would lie under the dialog.
  const status = useSignal("");
  const onFailure = (thrown: unknown): void => void (status.value = messageOf(thrown));
  useEffect(() => {
    const pipelineText = textOf(made.recipe.pipeline.resolved, catalogue.schema);
    errands.ask((calls) => calls.kitOf(made, pipelineText)).then((answer) => kit.value = answer, onFailure);
  }, [made]);

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(kit.value!.command.join(" "));
      status.value = "Copied.";
    } catch {
      status.value = "This browser lets no page copy. Select the command, and copy it yourself.";
    }
  }

  return (
    <Dialog title="Take it away" onClose={onClose}>
      <div class="downloads">
        {downloadsOf(made, kit.value).map(({ label, hint, file }) => (
          <button
            key={label}
            type="button"
            onClick={() => Promise.resolve(file()).then(save, onFailure)}
          >
            <Icon name="download" />
            <Card label={label} hint={hint} />
          </button>
        ))}
      </div>
      <h3>The command that repeats it</h3>
      <code class="command">
        {kit.value?.command.flatMap((phrase) => [<span key={phrase}>{phrase}</span>, " "]) ?? "…"}
      </code>
      <div class="row">
        <button type="button" disabled={!kit.value} onClick={copy}>Copy the command</button>
        <span class="hint" role="status">{status.value}</span>
      </div>
    </Dialog>
  );
}
