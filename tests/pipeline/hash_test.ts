import assert from "node:assert/strict";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { isInsidePath, writeInside } from "../../pipeline/files.ts";
import { canonical, hashFile, hashJson, sha256 } from "../../pipeline/hash.ts";
import { sealFolder, verifySeal } from "../../pipeline/seal.ts";
import { inTempDir } from "../helpers.ts";

Deno.test("a hash follows the value, not the order of its keys", () => {
  assert.equal(canonical({ b: [1e21, 1e-7, -0], a: "é" }), '{"a":"é","b":[1e+21,1e-7,0]}');
  assert.equal(sha256("abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  fc.assert(
    fc.property(fc.dictionary(fc.string(), fc.jsonValue()), (value) => {
      assert.equal(hashJson(Object.fromEntries(Object.entries(value).reverse())), hashJson(value));
      assert.equal(hashJson(JSON.parse(canonical(value))), hashJson(value));
      assert.notEqual(hashJson([value]), hashJson(value));
    }),
    { seed: 1 },
  );
});

Deno.test("files hash as their bytes do, across chunks", () =>
  inTempDir((dir) => {
    for (const length of [0, 1, 2 ** 20, 2 ** 21 + 5]) {
      const bytes = Uint8Array.from({ length }, (_, i) => i % 251);
      writeFileSync(join(dir, "file"), bytes);
      assert.equal(hashFile(join(dir, "file")), sha256(bytes));
    }
  }));

Deno.test("no write leads outside its folder", () =>
  inTempDir((root) => {
    for (const path of ["", "/a", "../a", "a/../../b", "a//b", "C:/a", "a\\b", "a\nb", "."]) {
      assert.ok(!isInsidePath(path));
    }
    const dir = join(root, "campaign");
    mkdirSync(dir);
    symlinkSync(root, join(dir, "records"));
    assert.throws(() => writeInside(dir, "records/a.json", ""), /is a link/);
    assert.throws(() => writeInside(dir, "../a.json", ""), /leads outside/);
    assert.equal([...Deno.readDirSync(root)].length, 1);
  }));

Deno.test("a sealed folder names what was changed, lost or added", () =>
  inTempDir((dir) => {
    const files = ["a.csv", "fields/b.vti", "c.txt"];
    for (const file of files) writeInside(dir, file, file);
    const digest = sealFolder(dir, "run", { n: 1 }, files);
    assert.deepEqual([verifySeal(dir).digest, verifySeal(dir).findings], [digest, []]);
    writeInside(dir, "a.csv", "other");
    Deno.renameSync(join(dir, "c.txt"), join(dir, "d.txt"));
    const found = new Set(verifySeal(dir).findings.map(({ file, reason }) => `${file} ${reason.match(/\w+/)}`));
    assert.deepEqual(found, new Set(["a.csv changed", "c.txt missing", "d.txt extra"]));
  }));
