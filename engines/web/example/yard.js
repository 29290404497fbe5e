// The yard on a canvas. The game has its own map and moves the player; Ethogram runs the geese and the watchman.

import { fetchFiles, Level, Simulation } from "ethogram";

const [TILE, SPEED] = [40, 150];
const MAP = [
  "####################",
  "#.........#........#",
  "#.........#........#",
  "#..##.....#...##...#",
  "#..................#",
  "#..................#",
  "#...##....#........#",
  "#...##....#...#....#",
  "#.........#...#....#",
  "#.........#........#",
  "#.........#........#",
  "####################",
];
const FILES = ["scenes/yard.ron", "behaviours/goose.lua", "behaviours/player.lua", "behaviours/watchman.lua"];
const START = { x: 80, y: 400 };
const EGG = { x: 660, y: 220 };

const walls = MAP.flatMap((line, row) => Array.from(line.matchAll(/#/g), ({ index }) => ({ column: index, row })));
const pen = /** @type {CanvasRenderingContext2D} */ (document.querySelector("canvas")?.getContext("2d"));
const news = /** @type {HTMLElement} */ (document.querySelector("#news"));
/** @type {Set<string>} */
const held = new Set();
let player = { ...START };
let showsMinds = false;

/** @type {(x: number, y: number) => boolean} */
const isFree = (x, y) => MAP[Math.floor(y / TILE)]?.[Math.floor(x / TILE)] === ".";
/** @type {(less: string, more: string) => number} */
const axis = (less, more) => Number(held.has(more)) - Number(held.has(less));
/** @type {(colour: import("ethogram").Colour) => string} */
const css = ([red, green, blue, opacity]) => `rgb(${red} ${green} ${blue} / ${opacity / 255})`;

/** @param {string} message */
function startAgain(message) {
  player = { ...START };
  news.textContent = message;
}

/** @param {Simulation} yard @param {number} seconds */
function update(yard, seconds) {
  const velocity = { x: SPEED * axis("ArrowLeft", "ArrowRight"), y: SPEED * axis("ArrowUp", "ArrowDown") };
  const next = { x: player.x + velocity.x * seconds, y: player.y + velocity.y * seconds };
  if (isFree(next.x + 10 * Math.sign(velocity.x), player.y)) player.x = next.x;
  if (isFree(player.x, next.y + 10 * Math.sign(velocity.y))) player.y = next.y;
  if (Math.hypot(player.x - EGG.x, player.y - EGG.y) < 18) startAgain("You have the egg!");
  yard.moveBody(yard.find("you") ?? 0, player, velocity);
  yard.update(seconds);
}

/** @param {import("ethogram").Vec} from @param {import("ethogram").Vec} to */
function drawLine(from, to) {
  pen.beginPath();
  pen.moveTo(from.x, from.y);
  pen.lineTo(to.x, to.y);
  pen.stroke();
}

/** @param {import("ethogram").Vec} at @param {number} radius */
function drawDisc(at, radius) {
  pen.beginPath();
  pen.arc(at.x, at.y, radius, 0, 2 * Math.PI);
  pen.fill();
}

/** @param {Simulation} yard */
function drawMinds(yard) {
  const { lines, texts } = yard.getOverlay();
  for (const { from, to, colour } of lines) {
    pen.strokeStyle = css(colour);
    drawLine(from, to);
  }
  for (const { text, at, colour } of texts) {
    pen.fillStyle = css(colour);
    pen.fillText(text, at.x, at.y);
  }
}

/** @param {Simulation} yard */
function draw(yard) {
  pen.fillStyle = "#212b24";
  pen.fillRect(0, 0, 800, 480);
  pen.fillStyle = "#524d47";
  for (const { column, row } of walls) pen.fillRect(column * TILE, row * TILE, TILE, TILE);
  pen.fillStyle = "gold";
  drawDisc(EGG, 8);
  const { ids, positions } = yard.getPoses();
  ids.forEach((id, nth) => {
    const [agent, at] = [yard.getAgent(id), { x: positions[2 * nth] ?? 0, y: positions[2 * nth + 1] ?? 0 }];
    if (!agent) return;
    const { colour, radius, heading, speech } = agent;
    pen.fillStyle = pen.strokeStyle = css(colour);
    drawDisc(at, radius);
    drawLine(at, { x: at.x + 2 * radius * heading.x, y: at.y + 2 * radius * heading.y });
    pen.fillText(speech ?? "", at.x, at.y - 24);
  });
  if (showsMinds) drawMinds(yard);
}

/** @param {Simulation} yard */
function saveReplay(yard) {
  const href = URL.createObjectURL(new Blob([yard.getReplay()]));
  Object.assign(document.createElement("a"), { href, download: "yard.replay" }).click();
  URL.revokeObjectURL(href);
}

async function play() {
  const cells = walls.flatMap(({ column, row }) => [column, row]);
  const yard = await Simulation.load("scenes/yard.ron", {
    files: await fetchFiles("../../npc", FILES),
    level: new Level(800, 480).addTiles(TILE, TILE, cells),
  });
  yard.startRecording();
  yard.on("message", (name) => {
    if (name === "caught") startAgain("Caught!");
  });

  addEventListener("keydown", (event) => {
    held.add(event.key);
    if (event.key.startsWith("Arrow")) event.preventDefault();
    if (event.key === "m") showsMinds = !showsMinds;
    if (event.key === "r" && !event.ctrlKey && !event.metaKey) saveReplay(yard);
  });
  addEventListener("keyup", (event) => held.delete(event.key));
  addEventListener("blur", () => held.clear());

  Object.assign(pen, { font: "12px sans-serif", textAlign: "center", textBaseline: "middle" });
  startAgain("Mind the geese.");
  for (let last = await new Promise(requestAnimationFrame); ;) {
    const now = await new Promise(requestAnimationFrame);
    update(yard, Math.min((now - last) / 1000, 0.1));
    draw(yard);
    last = now;
  }
}

play().catch((/** @type {unknown} */ error) => (news.textContent = String(error)));
