/** npm's `prepare`. It runs in a checkout, which needs the kernels only, and before a pack or an install from git. */
import { relative } from "node:path";
import "./build.ts";
import { ROOT } from "./stamp.mjs";

const startedHere = relative(ROOT, Deno.env.get("INIT_CWD") ?? ROOT) === "";
const installsCheckout = startedHere && ["install", "ci"].includes(Deno.env.get("npm_command") ?? "");
if (!installsCheckout) await import("./dist.ts");
