/** Writes manifests/schema.json from the schema that `reproduce` checks manifests with. */
import { manifestJsonSchema } from "../stages/manifest.ts";

Deno.writeTextFileSync(new URL("../manifests/schema.json", import.meta.url), JSON.stringify(manifestJsonSchema()));
