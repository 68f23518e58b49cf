import assert from "node:assert/strict";
import { openCampaign } from "../../stages/campaign.ts";
import { flatten } from "../../stages/tables/mod.ts";
import { inTempDir } from "../helpers.ts";
import { runCampaign, tiny } from "./tiny.ts";

Deno.test("a reading's bound is shown as a flag of `solve` only for a relative gate", () =>
  inTempDir(async (dir) => {
    const reading = (name, gates, bound) => (
      {
        name,
        topic: "Gates",
        title: name,
        text: "",
        basis: "text",
        applies: [{ case: "tgv2d", schemes: "macro", gates }],
        bound,
      }
    );
    const manifest = { ...tiny(), readings: [reading("strict", "1%", 0.002), reading("loose", "matched", 5)] };
    await runCampaign(dir, { manifest, until: "order" });
    assert.deepEqual(flatten(openCampaign(dir)).readings.map(({ flags }) => flags), ["--gate 0.002", ""]);
  }));
