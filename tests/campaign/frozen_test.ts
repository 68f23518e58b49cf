// Every release must open, audit and replay the finished campaigns under manifests/frozen/, exactly as they are committed.
import assert from "node:assert/strict";
import { appendFileSync, cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { browserTest, markCounts, withPage } from "../browser.ts";
import { cli, inTempDir, ROOT } from "../helpers.ts";
import { assertFinds, rewriteSums } from "./forge.ts";

const DIGESTS = {
  quick: "d0d2aa144ad74041e056c7f834cdcfacfd7344924082cb20f093c6b0d1184b13",
  paper: "4f474833c94efea90e0f3b1693ef3ce0a9f360b9c1880c3c1f69959277208cb1",
  "paper-2": "f560fb5392e018596239a1605b1b7d60698b5858520b46f8c4a2e9c493327fe4",
};

const folderOf = (name) => join(ROOT, "manifests/frozen", name);

Deno.test("every frozen campaign is audited here", () => {
  assert.deepEqual(readdirSync(folderOf("")).sort(), Object.keys(DIGESTS).sort());
});

for (const [name, digest] of Object.entries(DIGESTS)) {
  Deno.test(`the frozen ${name} campaign passes its audit, and a sample of it replays`, async () => {
    const { code, stdout, stderr } = await cli(["audit", folderOf(name), "--expect", digest, "--replay", 8, "--json"]);
    assert.equal(code, 0, stdout + stderr);
    assert.deepEqual([JSON.parse(stdout).digest, JSON.parse(stdout).reportUncompared], [digest, false]);
  });

  Deno.test(`the frozen ${name} campaign's CSV tables are made again, byte for byte`, () =>
    inTempDir(async (out) => {
      assert.equal((await cli(["report", folderOf(name), "--out", out])).code, 0);
      const tables = readdirSync(join(folderOf(name), "report/tables")).filter((file) => file.endsWith(".csv"));
      assert.ok(tables.length >= 8);
      for (const table of tables) {
        const [fresh, frozen] = [out, folderOf(name)].map((dir) =>
          readFileSync(join(dir, "report/tables", table), "utf8")
        );
        assert.equal(fresh, frozen, table);
      }
    }));
}

Deno.test("a frozen campaign's page cannot be edited, though its report is of an older version", () =>
  inTempDir(async (dir) => {
    cpSync(folderOf("quick"), dir, { recursive: true });
    appendFileSync(join(dir, "report/index.html"), "All claims are reproduced.");
    rewriteSums(dir);
    assertFinds(JSON.parse((await cli(["audit", dir, "--json"])).stdout), "report/index.html", /release 0\.1\.0/);
  }));

Deno.test("the frozen paper campaign decides every claim but the 23 that its budgets cut short", async () => {
  const sql = `SELECT count(*) FILTER (verdict = 'not run') AS unrun, count(*) FILTER (measured = 'over budget') AS cut,
    count(*) FILTER (beyond_any_machine) AS beyond FROM claims`;
  const { stdout } = await cli(["query", folderOf("paper"), sql, "--format", "json"]);
  assert.deepEqual(JSON.parse(stdout).rows, [{ unrun: 23, cut: 23, beyond: 11 }]);
});

Deno.test("the frozen paper-2 campaign decides every claim, with the verdicts that the findings give", async () => {
  const sql = "SELECT verdict, count(*) AS claims FROM claims GROUP BY verdict";
  const { rows } = JSON.parse((await cli(["query", folderOf("paper-2"), sql, "--format", "json"])).stdout);
  const counted = Object.fromEntries(rows.map(({ verdict, claims }) => [verdict, claims]));
  assert.equal(counted["not run"], undefined);

  const findings = readFileSync(join(ROOT, "docs/findings.md"), "utf8");
  const table = [...findings.matchAll(/^\| (\d+) +\| ([^|]+?) +\|/gm)];
  assert.deepEqual(Object.fromEntries(table.map(([, claims, verdict]) => [verdict, Number(claims)])), counted);
  assert.ok(findings.includes(`--expect ${DIGESTS["paper-2"]}`));
});

const ANSWERS = { paper: /a work budget left \d+ of the others undecided/, "paper-2": /The paper reproduces in part/ };

for (const [name, answer] of Object.entries(ANSWERS)) {
  browserTest(
    `the frozen ${name} campaign's page draws every figure, offline`,
    () =>
      withPage(join(folderOf(name), "report/index.html"), async (page) => {
        const drawn = await markCounts(page);
        assert.ok(drawn.length >= 12 && drawn.every((marks) => marks > 0), String(drawn));
        assert.equal(await page.textContent(".digest code"), DIGESTS[name]);
        assert.match(await page.textContent(".answer"), answer);
      }),
  );
}
