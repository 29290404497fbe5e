import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { install, nativeHash, write } from "./support.js";

const game = install();
/** @type {unknown} */
const imported = await import(pathToFileURL(join(game, "node_modules/ethogram/index.js")).href);
const { fetchFiles, Level, Simulation } = /** @type {typeof import("ethogram")} */ (imported);

const ECHO = `return agent { on = {
  poke = function(me, it) me:send("echo", { to = "game", data = game.answer(it.data) }) end } }`;
const paths = ["scenes/yard.ron", ...["goose", "player", "watchman"].map((kind) => `behaviours/${kind}.lua`)];
const files = { ...(await fetchFiles(pathToFileURL(join(game, "npc")), paths)), "behaviours/echo.lua": ECHO };
const GOOSE = 3;

/** @param {Partial<import("ethogram").Options>} [options] */
const yard = (options) => Simulation.load("scenes/yard.ron", { files, ...options });

/** @type {(message: RegExp) => object} */
const refusal = (message) => ({ name: "EthogramError", message });

/**
 * The arguments of each such event from now on.
 * @param {import("ethogram").Simulation} run
 * @param {keyof import("ethogram").Events} name
 */
function heard(run, name) {
  /** @type {unknown[][]} */
  const all = [];
  run.on(name, (...given) => all.push(given));
  return all;
}

void test("the yard is played until the player is caught, and its replay ends natively on the same hash", async () => {
  const run = await yard();
  const [messages, you] = [heard(run, "message"), run.find("you") ?? 0];
  run.startRecording();
  for (let x = 80; messages.length === 0 && run.time < 60; x = Math.min(x + 1, 330)) {
    run.moveBody(you, { x, y: 200 }, { x: x < 330 ? 100 : 0, y: 0 });
    run.update(0.01);
  }
  assert.deepEqual(messages[0], ["caught", undefined, 2]);
  write(game, { "yard.replay": run.getReplay() });
  assert.equal(nativeHash(game, "yard.replay"), run.hash);
  run.stopRecording();
  assert.throws(() => run.getReplay(), refusal(/record/));
});

void test("a seed gives the run that it gives natively", async () => {
  assert.equal(
    (await yard({ seed: 2n ** 63n })).hash,
    nativeHash(game, "npc/scenes/yard.ron", "--ticks=0", `--seed=${String(2n ** 63n)}`),
  );
});

void test("a value goes through a script and a game's function unchanged", async () => {
  const run = await yard({ functions: { answer: (it) => [it, "twice", it] } });
  const [messages, id] = [heard(run, "message"), run.spawn("echo", { name: "écho", at: undefined })];
  const data = { at: { x: 1, y: 2 }, who: { agent: id }, list: [true, false, "\ufeffé🦆", 0.1], ["__proto__"]: 1 };
  run.broadcast("écho", "poke", data);
  run.update(2.5 / 60);
  assert.deepEqual(messages, [["echo", [data, "twice", data], id]]);
});

void test("a game's function that misbehaves is an error at the script's line, and the run goes on", async () => {
  /** @type {() => unknown} */
  const endless = () => [endless()];
  /** @type {[() => unknown, RegExp][]} */
  const cases = [
    [() => assert.fail("no such door"), /no such door/],
    [() => Promise.resolve(1), /cannot be given a Promise/],
    [() => run.tick, /cannot use the simulation/],
    [endless, /call stack/],
  ];
  let action = () => /** @type {unknown} */ (undefined);
  const run = await yard({ functions: { answer: () => /** @type {undefined} */ (action()) } });
  const [calm, log] = [await yard({ functions: { answer: () => 1 } }), heard(run, "log")];
  heard(calm, "log");
  for (const [misdeed, complaint] of cases) {
    action = misdeed;
    log.length = 0;
    for (const each of [run, calm]) {
      // A line is reported once for each version of its file.
      each.setFile("behaviours/echo.lua", `${ECHO} -- ${complaint.source}`);
      each.reload();
      each.send(each.spawn("echo"), "poke");
      each.step();
    }
    const error = String(log.find(([, gravity]) => gravity === "error")?.[0]);
    assert.match(error, complaint);
    assert.match(error, /echo\.lua:2/);
    assert.equal(run.hash, calm.hash);
  }
});

void test("a long pause in the middle of a script is not blamed on it", async () => {
  const sleep = () => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000);
  const run = await yard({ functions: { sleep } });
  const work = "for i = 1, 1e5 do math.sin(i) end";
  run.setFile("behaviours/player.lua", `return agent { think = function() ${work} game.sleep() ${work} end }`);
  run.reload();
  const log = heard(run, "log");
  run.step();
  assert.deepEqual(
    log.filter(([, gravity]) => gravity !== "print"),
    [],
  );
});

void test("a listener that throws loses no later event", async () => {
  const run = await yard();
  const [spawned, stop] = [heard(run, "spawned"), run.on("spawned", () => assert.fail("on purpose"))];
  assert.throws(() => run.step(), /on purpose/);
  stop();
  run.step();
  assert.deepEqual([spawned.length, spawned[1]], [26, [2, "watchman"]]);
});

void test("poses agree with the agents, and stay valid when the memory grows", async () => {
  const run = await yard();
  run.step();
  const [poses, save, goose] = [run.getPoses(1), run.save(), run.getAgent(GOOSE)];
  run.setFile("large.txt", new Uint8Array(100 << 20));
  /** @type {(pairs: Float32Array) => object} */
  const third = (pairs) => ({ x: pairs[4], y: pairs[5] });
  assert.deepEqual(
    [poses.ids[2], third(poses.positions), third(poses.velocities), third(poses.headings)],
    [GOOSE, goose?.position, goose?.velocity, goose?.heading],
  );
  assert.deepEqual(
    [goose?.kind, goose?.state, goose?.radius, goose?.colour],
    ["goose", "graze", 5, [240, 234, 214, 255]],
  );
  assert.deepEqual([run.getPoses(1), run.getAgent(GOOSE), run.save()], [poses, goose, save]);
});

void test("a game changes agents, params, memories and input", async () => {
  const run = await yard();
  const [removed, entered, restarted] = [heard(run, "removed"), heard(run, "entered"), heard(run, "restarted")];
  run.setKindParam("goose", "fear", 10);
  run.setParam(GOOSE, "fear", 300);
  run.setMemory(GOOSE, "eggs", [1, 2]);
  run.place(GOOSE, { x: 150, y: 400 });
  run.drive(2, { x: 60, y: 0 });
  run.setKey("d", true);
  run.setStick({ x: 0, y: -1 });
  run.setMouse({ x: 1, y: 1 });
  run.step();
  run.step();
  assert.deepEqual([run.getParam(GOOSE, "fear"), run.getParam(4, "fear"), run.getAgent(2)?.position.x], [300, 10, 482]);
  assert.deepEqual(
    entered.filter(([, state]) => state === "scatter"),
    [[GOOSE, "scatter"]],
  );
  const velocity = run.getAgent(1)?.velocity ?? assert.fail();
  assert.ok(velocity.x > 0 && velocity.y < 0);
  run.releaseBody(2);
  const other = await yard();
  assert.deepEqual(other.getMemory(other.put(run.take(GOOSE), { at: { x: 60, y: 60 } }), "eggs"), [1, 2]);
  run.remove(4);
  run.step();
  assert.deepEqual([removed, run.getAgent(4), run.find("nobody")], [[[GOOSE], [4]], undefined, undefined]);
  run.finish();
  run.restart();
  run.step();
  assert.deepEqual([restarted.length, run.tick, run.tickRate, run.getMeasures()], [1, 1, 60, {}]);
});

void test("the game's own level has its walls, doors and links", async () => {
  const [from, to] = [
    { x: 480, y: 80 },
    { x: 620, y: 80 },
  ];
  const level = new Level(900, 500)
    .setOrigin({ x: -10, y: 0 })
    .addTiles(40, 40, [1, 2, 2, 2])
    .add("door", "rect", [9, 9, 4, 4], "flap")
    .add("pit", "rect", [550, 250, 40, 600])
    .addMarker("nest", { x: 5, y: 5 })
    .addPath("lap", [0, 0, 9, 9])
    .addLink("leap", from, to, 1);
  const run = await yard({ level });
  const doors = heard(run, "door");
  run.setDoor("flap", true);
  run.setObstacle("crate", "circle", [300, 400, 9]);
  run.setMemory(2, "lead", { x: 700, y: 80 });
  for (let tick = 0; tick < 30; tick++) {
    run.moveBody(2, from);
    run.step();
  }
  assert.deepEqual([run.size, doors, run.getDoors()], [{ x: 900, y: 500 }, [["flap", true]], { flap: true }]);
  const link = run.getAgent(2)?.link ?? assert.fail("he is not on the link");
  assert.deepEqual([link.name, link.from, link.to, Math.round(2 * link.progress)], ["leap", from, to, 1]);
  assert.deepEqual(run.getPath(2).at(-1), { x: 700, y: 80 });
  assert.deepEqual(run.getObstacles().at(-1), { shape: "circle", numbers: [300, 400, 9] });
  run.setObstacle("crate");
  assert.ok(run.getObstacles().every(({ shape }) => shape !== "circle"));

  run.setLevel(new Level(800, 480).addFloor([[0, 0, 400, 0, 400, 480, 0, 480]]));
  run.drive(1, { x: 1000, y: 0 });
  for (let tick = 0; tick < 60; tick++) run.step();
  assert.equal(Math.round(run.getAgent(1)?.position.x ?? 0), 390);
});

void test("the overlay and the explanation show an agent's mind", async () => {
  const run = await yard();
  run.step();
  const [{ lines, texts }, at] = [run.getOverlay(2), run.getAgent(2)?.position];
  assert.deepEqual([texts[0]?.text, texts[0]?.at.x, texts[0]?.colour[3]], ["patrol", at?.x, 255]);
  assert.ok(lines.some(({ from }) => from.x === at?.x && from.y === at.y));
  assert.ok(run.getOverlay().lines.length > lines.length);
  assert.match(run.explain(2), /patrol/);
});

void test("a changed file reloads, and a broken one leaves the last good version running", async () => {
  const run = await yard();
  const log = heard(run, "log");
  run.setFile("behaviours/player.lua", "return agent { body = { radius = 3 } }");
  run.update(1 / 60);
  run.setFile("behaviours/player.lua", "return agent { body = { max_sped = 3 } }");
  run.update(1 / 60);
  assert.match(String(log.find(([, gravity]) => gravity === "error")), /player\.lua:1[^]*did you mean `max_speed`/);
  assert.throws(() => run.reload(), refusal(/max_sped/));
  assert.deepEqual([run.getAgent(1)?.radius, run.tick], [3, 2]);
});

void test("a snapshot restores only its own simulation, until it is disposed of", async () => {
  const [run, other] = [await yard(), await yard()];
  const snapshot = run.snapshot();
  other.snapshot();
  run.step();
  run.restore(snapshot);
  assert.equal(run.hash, other.hash);
  assert.throws(() => other.restore(snapshot), refusal(/another simulation/));
  snapshot.dispose();
  snapshot.dispose();
  assert.throws(() => run.restore(snapshot), refusal(/disposed of/));
});

void test("a simulation may be disposed of at any time, and any later use throws", async () => {
  const run = await yard({ functions: { answer: () => run.dispose() } });
  run.send(run.spawn("echo"), "poke");
  run.step();
  const other = await yard();
  other.on("spawned", () => other.dispose());
  other.update(1);
  for (const gone of [run, other]) {
    for (const use of [() => gone.step(), () => gone.hash, () => gone.getAgent(1), () => gone.getPoses()]) {
      assert.throws(use, refusal(/disposed of/));
    }
    gone.dispose();
  }
});

void test("a mistake throws an error that says what is wrong", async () => {
  const run = await yard();
  /** @type {Record<string, import("ethogram").Value>} */
  const loop = {};
  loop.loop = loop;
  assert.throws(() => run.send(1, "m", loop), refusal(/hold itself/));
  assert.throws(() => run.send(1, "m\0"), refusal(/NUL/));
  assert.throws(() => run.setParam(GOOSE, "feer", 1), refusal(/did you mean `fear`/));
  assert.throws(() => run.explain(999), refusal(/no agent 999/));
  assert.throws(() => run.setLevel(new Level(9, 9).add("wall", "circle", [1])), refusal(/of 1 numbers/));
  // @ts-expect-error JavaScript has no compiler to catch it.
  assert.throws(() => run.find(1), refusal(/expected a string/));
  // @ts-expect-error Nor a misspelt option.
  await assert.rejects(yard({ sead: 1 }), refusal(/no option sead/));
  await assert.rejects(yard({ files: {} }), refusal(/cannot read this file/));
  await assert.rejects(yard({ save: run.save().slice(0, 99) }), refusal(/cut short/));
  await assert.rejects(yard({ wasm: pathToFileURL(join(game, "none.wasm")) }), refusal(/cannot fetch.*none\.wasm/));
  await assert.rejects(yard({ wasm: pathToFileURL(join(game, "package.json")) }), refusal(/cannot compile/));
});

void test("a simulation that runs out of memory altogether throws, and others go on", async () => {
  const [run, other, large] = [await yard(), await yard(), new Uint8Array(1050 << 20)];
  assert.throws(() => run.setFile("large.txt", large), refusal(/has crashed/));
  assert.throws(() => run.step(), refusal(/has crashed/));
  other.step();
  assert.equal(other.hash, nativeHash(game, "npc/scenes/yard.ron", "--ticks=1"));
});
