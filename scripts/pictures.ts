/**
 * Writes docs/pictures/: parts of the pages that the tutorials' commands make. It needs Chromium.
 * Usage: deno run -A scripts/pictures.ts [CAMPAIGN]
 */
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium, type Page } from "playwright-core";
import { ROOT } from "./stamp.mjs";

const [campaign = "manifests/frozen/paper-2"] = Deno.args;
const CHROMIUM = Deno.env.get("CHROMIUM") ?? "/usr/bin/chromium";
const FLAGS = ["--disable-gpu", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
/** Every picture has these proportions, so that three of them make a row. */
const HEIGHT_OVER_WIDTH = 0.75;
const WINDOW_HEIGHT = 900;

interface Picture {
  name: string;
  /** The command that writes the page, without its `--out`. */
  command: string[];
  page: string;
  /** The width of the browser's window, and that of the picture, which is cut from its middle. */
  windowWidth: number;
  width: number;
  /** The picture starts `offset` pixels below the top of this element. */
  from: string;
  offset: number;
  /** The buttons to press first. */
  buttons: string[];
}

const PICTURES: Picture[] = [{
  name: "rock",
  command: ["permeability", "examples/sandstone.nrrd"],
  page: "index.html",
  windowWidth: 1100,
  width: 720,
  from: ".panel.scene canvas",
  offset: 8,
  buttons: [],
}, {
  name: "chip",
  command: ["run", "examples/serpentine.toml"],
  page: "index.html",
  windowWidth: 720,
  width: 720,
  from: ".panel.slice",
  offset: -12,
  buttons: ["Pressure"],
}, {
  name: "report",
  command: ["report", campaign],
  page: "report/index.html",
  windowWidth: 1200,
  width: 1200,
  from: "h1",
  offset: -12,
  buttons: [],
}];

async function runCommand(args: string[]): Promise<void> {
  const command = new Deno.Command(Deno.execPath(), { args: ["run", "-A", "bin/msc-lbm.mjs", ...args], cwd: ROOT });
  const { success, stderr } = await command.output();
  if (!success) throw new Error(new TextDecoder().decode(stderr));
}

async function photograph(page: Page, file: string, picture: Picture): Promise<void> {
  const { name, windowWidth, width, from, offset, buttons } = picture;
  await page.setViewportSize({ width: windowWidth, height: WINDOW_HEIGHT });
  await page.goto(pathToFileURL(file).href);
  await page.waitForSelector("html[data-drawn]");
  for (const button of buttons) await page.getByRole("button", { name: button, exact: true }).click();
  await page.evaluate("scrollTo(0, 0)");
  const { y } = (await page.locator(from).first().boundingBox())!;
  const clip = { x: (windowWidth - width) / 2, y: y + offset, width, height: width * HEIGHT_OVER_WIDTH };
  await page.screenshot({ path: join(ROOT, "docs", "pictures", `${name}.png`), fullPage: true, clip });
}

const folder = Deno.makeTempDirSync(), browser = await chromium.launch({ executablePath: CHROMIUM, args: FLAGS });
try {
  for (const picture of PICTURES) {
    const out = join(folder, picture.name);
    await runCommand([...picture.command, "--out", out]);
    await photograph(await browser.newPage({ offline: true }), join(out, picture.page), picture);
  }
} finally {
  await browser.close();
  Deno.removeSync(folder, { recursive: true });
}
