/** The flags that set a picture's channels, mean and contrast. */
import type { Flag } from "./command.ts";

/** The flag that drops colour. */
export const greyFlag: Flag = { syntax: "--grey", description: "use one channel: brightness, with no alpha" };
