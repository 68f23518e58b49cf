// Checked, not run. Untyped exports would leave the expected errors unused, which is an error too.
import { solve, type SolveResult } from "msc-lbm";

const result: SolveResult = await solve({ case: "cavity", n: 16, re: 1, scheme: "frozen" });
// @ts-expect-error: the velocity is null after a failure.
console.log(result.velocity[0]);
// @ts-expect-error: there is no such scheme.
await solve({ case: "cavity", n: 16, re: 1, scheme: "thawed" });
