// Projects that run away, take all the memory, or nest deeply.

/** @typedef {import("./page/main.js").Job} Job */

const SCENE = '(agents: [(kind: "a", count: 3)])';
const CURE = { "a.lua": 'return agent { think = function() world:record("cured", 1) end }' };

/** @type {(name: string, script: string, more?: Record<string, string>) => Job} */
const job = (name, script, more) => ({
  name,
  scene: "s.ron",
  ticks: 1,
  files: { "s.ron": SCENE, "a.lua": script, ...more },
});
/** @type {(body: string) => string} */
const thinking = (body) => `return agent { think = function(me) ${body} end }`;
/** @type {(body: string) => Job} */
const curable = (body) => ({ ...job(body, thinking(body), { "s.ron": '(agents: [(kind: "a")])' }), cure: CURE });

export const RUNAWAYS = [
  job("at load time", "while true do local _ = ('x'):rep(1e6) end"),
  {
    ...job("in a routine", "return agent { routine = function() await(wait(0)) while true do end end }"),
    ticks: 3,
    cure: CURE,
  },
  {
    ...job("in 1,000 agents", thinking("while true do end"), { "s.ron": '(agents: [(kind: "a", count: 1000)])' }),
    cure: CURE,
  },
  ...[
    "while true do pcall(function() while true do end end) end",
    "while true do local _ = ('x'):rep(2e6) end",
    "local t = table.create(1e6, 'a') while true do table.concat(t) end",
    "local t = table.create(5e5, 1) while true do table.sort(t) end",
    "local b = buffer.create(2e8) while true do for _ = 1, 1000 do end buffer.fill(b, 0, 1) end",
    "local a, b = ('a'):rep(4e4), ('a'):rep(1e4) .. 'b' while true do a:find(b, 1, true) end",
    "string.find(('a'):rep(9000), ('a-'):rep(30) .. 'b')",
  ].map(curable),
];

export const MEMORY_BOMBS = [
  "for i = 1, 1e9 do me.memory[i] = table.create(1e6) end",
  "for i = 1, 1e9 do me.memory[i] = buffer.create(1e7) end",
  "local text = 'x' while true do text = text .. text end",
  "local _ = ('x'):rep(1e9)",
  "buffer.create(2 ^ 30)",
  "table.create(2 ^ 26)",
  "while true do world:spawn 'a' end",
  "local text = ('x'):rep(1e6) while true do me:send('m', { to = 'a', data = text }) end",
  // These sizes wrap round to nearly nothing in 32 bits.
  "local _ = ('x'):rep(2 ^ 20):rep(2 ^ 12)",
  "table.concat(table.create(2 ^ 8, ('x'):rep(2 ^ 24)))",
].map(curable);

export const ENDLESS_SPAWNING = {
  ...job("spawning on every tick", "return agent {}", {
    "s.ron": '(director: "d", agents: [(kind: "a", count: 450000)])',
    "d.lua": "return director { think = function() for _ = 1, 20000 do world:spawn 'a' end end }",
  }),
  ticks: 4,
  cure: { "d.lua": 'return director { think = function() world:record("cured", 1) end }' },
};

/** @type {(open: string, middle: string, close: string, depth: number) => string} */
const nest = (open, middle, close, depth) => open.repeat(depth) + middle + close.repeat(depth);

/** Luau has 255 registers on every platform, and some expressions take one for each level. */
const inRegisters = (/** @type {number} */ depth) => Math.floor(0.8 * depth);

/** @type {Record<string, (depth: number) => string>} */
const SYNTAX = {
  parentheses: (depth) => `local _ = ${nest("(", "1", ")", depth)}`,
  tables: (depth) => `local _ = ${nest("{", "", "}", inRegisters(depth))}`,
  calls: (depth) => `local _ = ${nest("tostring(", "1", ")", inRegisters(depth))}`,
  blocks: (depth) => nest("do ", "", " end", depth),
  conditions: (depth) => nest("if me then ", "", " end", depth),
  functions: (depth) => `local _ = ${nest("function() return ", "1", " end", depth >> 1)}`,
  "elseif branches": (depth) => `if not me then ${"elseif not me then ".repeat(depth)} end`,
  sums: (depth) => `local _ = ${"me.id + ".repeat(inRegisters(depth))} 1`,
  powers: (depth) => `local _ = ${"1 ^ ".repeat(depth)} 1`,
  negations: (depth) => `local _ = ${"not ".repeat(inRegisters(depth))} me`,
  fields: (depth) => `local t = {} t.t = t local _ = t${".t".repeat(depth)}`,
  types: (depth) => `local _: ${nest("{", "number", "}", depth >> 1)} = {}`,
};

/**
 * Some constructs count as several levels, and are repeated fewer times.
 * @type {(depth: number) => Job[]}
 */
export const deepSyntax = (depth) => [
  ...Object.entries(SYNTAX).map(([name, body]) => job(`${depth} ${name}`, thinking(body(depth)))),
  job(
    `${depth} blocks that await`,
    `return agent { routine = function(me) ${nest("if me then ", "await(wait(1))", " end", (depth >> 1) - 5)} end }`,
  ),
];

/** @type {(depth: number) => string} */
const chain = (depth) => `local t = {} for _ = 2, ${depth} do t = { t } end`;
/** @type {(name: string, file: string, text: string) => Job} */
const level = (name, file, text) =>
  job(name, "return agent {}", { "s.ron": `(level: (file: "${file}"), agents: [])`, [file]: text });
const MAP = { width: 1, height: 1, tilewidth: 8, tileheight: 8, orientation: "orthogonal" };
const JSON_START = JSON.stringify({ ...MAP, tilesets: [], layers: [] }).slice(0, -2);
const ATTRIBUTES = Object.entries(MAP)
  .map(([key, value]) => `${key}="${value}"`)
  .join(" ");

/** @type {(depth: number) => Job[]} */
export const deepData = (depth) => [
  level(`${depth} in XML`, "m.tmx", `<map ${ATTRIBUTES}>${nest("<group>", "", "</group>", depth)}</map>`),
  level(`${depth} in JSON`, "m.tmj", `${JSON_START}${nest('{"type": "group", "layers": [', "", "]}", depth)}]}`),
  job(`${depth} in SVG`, 'return agent { look = { sprite = "p.svg" } }', {
    "p.svg": `<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8">${nest("<g>", "", "</g>", depth)}</svg>`,
  }),
  job(
    `${depth} in steering`,
    `local it = wander() for _ = 2, ${depth >> 1} do it = blend { it } end return agent { steer = it }`,
  ),
  job(`${depth} in a message`, thinking(`${chain(depth)} me:send("m", { to = "game", data = t })`)),
  job(`${depth} in a memory`, thinking(`${chain(depth)} me.memory.t = t`)),
  job(
    `${depth} in closures`,
    thinking(`local f for _ = 1, ${depth} do local g = f f = function() return g end end me.memory.f = f`),
  ),
  job(`${depth} in a constant`, `${chain(depth)} ${thinking("me.memory.t = t")}`),
  job(`${depth} in print`, thinking(`${chain(depth)} print(t)`)),
  job(
    `${depth} modules`,
    "require 'm1' return agent {}",
    Object.fromEntries(
      Array.from({ length: Math.min(depth, 300) }, (_, nth) => [
        `m${nth + 1}.lua`,
        nth + 1 < depth ? `return require 'm${nth + 2}'` : "return 1",
      ]),
    ),
  ),
];

/** No scene has a use for deep brackets, so each of these is an error. */
export const DEEP_RON = [56, 70, 15_000].map((depth) =>
  job(`${depth} in RON`, "return agent { params = { p = 1 } }", {
    "s.ron": `(agents: [(kind: "a", params: {"p": ${nest("[", "", "]", depth)}})])`,
  }),
);

export const RECURSIONS = [
  "local function f() return 1 + f() end f()",
  "local function f() error(select(2, pcall(f)), 0) end f()",
  "local t = setmetatable({}, { __index = function(t, k) return t[k] + 1 end }) local _ = t.x",
  "local t = setmetatable({}, { __tostring = function(t) return tostring(t) end }) print(t)",
  "local function f() table.sort({ 1, 2 }, f) end f()",
  "local function f() string.gsub('a', 'a', f) end f()",
  "local function f() coroutine.wrap(f)() end f()",
  "local function f() ('a'):rep(190):gsub(('a?'):rep(190), f) end f()",
].map(curable);
