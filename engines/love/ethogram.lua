-- Ethogram for LÖVE 11. It needs the C library, `ethogram_c`. The manual's page is docs/love.md.
-- In messages, params and memories a vec is { x = 1, y = 2 }, and an agent is { agent = id }.
-- luacheck: no max string line length

local ffi, bit, utf8 = require "ffi", require "bit", require "utf8"

-- A call that loads or runs scripts may call back into Lua, which compiled code cannot allow.
jit.off(true, true)

ffi.cdef [[
typedef struct EthogramLevel EthogramLevel;
typedef struct EthogramLoader EthogramLoader;
typedef struct EthogramSimulation EthogramSimulation;
typedef struct EthogramSnapshot EthogramSnapshot;
typedef struct EthogramValue { uint32_t type; uint32_t agent; double number; float x; float y; const char *text; const char *key; const struct EthogramValue *items; size_t count; } EthogramValue;
typedef const uint8_t *(*EthogramReader)(void *context, const char *path, size_t *length);
typedef void (*EthogramFunction)(void *context, const struct EthogramValue *arguments, size_t count);
typedef struct EthogramPose { uint32_t id; float x; float y; float velocity_x; float velocity_y; float heading_x; float heading_y; } EthogramPose;
typedef struct EthogramAgent { struct EthogramPose pose; float wanted_x; float wanted_y; float radius; uint8_t colour[4]; const char *kind; const char *name; const char *state; const char *speech; } EthogramAgent;
typedef struct EthogramCrossing { const char *name; float from_x; float from_y; float to_x; float to_y; float progress; } EthogramCrossing;
typedef struct EthogramDetails { const char *label; const char *personality; const struct EthogramCrossing *link; float gaze_x; float gaze_y; float awareness; } EthogramDetails;
typedef struct EthogramLine { float from_x; float from_y; float to_x; float to_y; uint8_t colour[4]; } EthogramLine;
typedef struct EthogramText { const char *text; float x; float y; uint8_t colour[4]; } EthogramText;
typedef struct EthogramOverlay { const struct EthogramLine *lines; size_t line_count; const struct EthogramText *texts; size_t text_count; } EthogramOverlay;
typedef struct EthogramEvent { uint32_t type; uint32_t agent; const char *name; struct EthogramValue data; } EthogramEvent;
const char *ethogram_last_error(void);
bool ethogram_answer(const struct EthogramValue *value);
bool ethogram_refuse(const char *message);
struct EthogramLevel *ethogram_level_new(float width, float height);
bool ethogram_level_origin(struct EthogramLevel *level, float x, float y);
bool ethogram_level_add(struct EthogramLevel *level, uint32_t part, const char *name, uint32_t shape, const float *numbers, size_t count);
bool ethogram_level_tiles(struct EthogramLevel *level, float width, float height, const int32_t *cells, size_t count);
bool ethogram_level_marker(struct EthogramLevel *level, const char *name, float x, float y);
bool ethogram_level_path(struct EthogramLevel *level, const char *name, const float *numbers, size_t count, bool is_looped);
bool ethogram_level_link(struct EthogramLevel *level, const char *name, const float *ends, float seconds, bool is_one_way);
bool ethogram_level_floor(struct EthogramLevel *level, const float *numbers, size_t count, const uint32_t *corners, size_t polygon_count, float margin, bool is_walled);
void ethogram_level_free(struct EthogramLevel *level);
struct EthogramSimulation *ethogram_load(const char *scene_path);
void ethogram_free(struct EthogramSimulation *simulation);
struct EthogramLoader *ethogram_loader_new(const char *scene_path);
bool ethogram_loader_file(struct EthogramLoader *loader, const char *path, const uint8_t *bytes, size_t length);
bool ethogram_loader_archive(struct EthogramLoader *loader, const char *const *paths, size_t count, EthogramReader reader, void *context);
bool ethogram_loader_seed(struct EthogramLoader *loader, uint64_t seed);
bool ethogram_loader_threads(struct EthogramLoader *loader, uint32_t threads);
bool ethogram_loader_set(struct EthogramLoader *loader, const char *kind, const char *param, const struct EthogramValue *value);
bool ethogram_loader_function(struct EthogramLoader *loader, const char *name, EthogramFunction function, void *context);
bool ethogram_loader_input(struct EthogramLoader *loader, const uint8_t *bytes, size_t length);
bool ethogram_loader_level(struct EthogramLoader *loader, const struct EthogramLevel *level);
struct EthogramSimulation *ethogram_loader_load(const struct EthogramLoader *loader);
struct EthogramSimulation *ethogram_loader_resume(const struct EthogramLoader *loader, const uint8_t *bytes, size_t length);
void ethogram_loader_free(struct EthogramLoader *loader);
size_t ethogram_poses(const struct EthogramSimulation *simulation, float fraction, struct EthogramPose *poses, size_t room);
const struct EthogramAgent *ethogram_agent(const struct EthogramSimulation *simulation, uint32_t id);
const struct EthogramDetails *ethogram_details(const struct EthogramSimulation *simulation, uint32_t id);
uint32_t ethogram_find(const struct EthogramSimulation *simulation, const char *name);
uint32_t ethogram_spawn(struct EthogramSimulation *simulation, const char *kind, const struct EthogramValue *options);
bool ethogram_remove(struct EthogramSimulation *simulation, uint32_t id);
bool ethogram_place(struct EthogramSimulation *simulation, uint32_t id, float x, float y);
bool ethogram_drive(struct EthogramSimulation *simulation, uint32_t id, float velocity_x, float velocity_y);
bool ethogram_move_body(struct EthogramSimulation *simulation, const struct EthogramPose *pose);
bool ethogram_release(struct EthogramSimulation *simulation, uint32_t id);
const struct EthogramValue *ethogram_param(const struct EthogramSimulation *simulation, uint32_t id, const char *name);
bool ethogram_set_param(struct EthogramSimulation *simulation, uint32_t id, const char *name, const struct EthogramValue *value);
bool ethogram_set(struct EthogramSimulation *simulation, const char *kind, const char *param, const struct EthogramValue *value);
const struct EthogramValue *ethogram_memory(const struct EthogramSimulation *simulation, uint32_t id, const char *key);
bool ethogram_set_memory(struct EthogramSimulation *simulation, uint32_t id, const char *key, const struct EthogramValue *value);
const struct EthogramOverlay *ethogram_overlay(struct EthogramSimulation *simulation, uint32_t id);
const char *ethogram_explain(struct EthogramSimulation *simulation, uint32_t id);
const float *ethogram_path(struct EthogramSimulation *simulation, uint32_t id, size_t *count);
const struct EthogramEvent *ethogram_next_event(struct EthogramSimulation *simulation);
bool ethogram_send(struct EthogramSimulation *simulation, uint32_t id, const char *name, const struct EthogramValue *value);
bool ethogram_broadcast(struct EthogramSimulation *simulation, const char *to, const char *name, const struct EthogramValue *value);
void ethogram_step(struct EthogramSimulation *simulation);
uint32_t ethogram_update(struct EthogramSimulation *simulation, double seconds);
float ethogram_tick_fraction(const struct EthogramSimulation *simulation);
uint64_t ethogram_hash(const struct EthogramSimulation *simulation);
uint64_t ethogram_tick(const struct EthogramSimulation *simulation);
double ethogram_time(const struct EthogramSimulation *simulation);
double ethogram_tick_rate(const struct EthogramSimulation *simulation);
bool ethogram_size(const struct EthogramSimulation *simulation, float *size);
bool ethogram_restart(struct EthogramSimulation *simulation);
bool ethogram_finish(struct EthogramSimulation *simulation);
const struct EthogramValue *ethogram_measures(const struct EthogramSimulation *simulation);
bool ethogram_set_key(struct EthogramSimulation *simulation, const char *name, bool is_held);
bool ethogram_set_stick(struct EthogramSimulation *simulation, float x, float y);
bool ethogram_set_mouse(struct EthogramSimulation *simulation, bool is_there, float x, float y);
bool ethogram_set_level(struct EthogramSimulation *simulation, const struct EthogramLevel *level);
bool ethogram_set_obstacle(struct EthogramSimulation *simulation, const char *name, uint32_t shape, const float *numbers, size_t count);
const struct EthogramValue *ethogram_obstacles(const struct EthogramSimulation *simulation);
bool ethogram_set_door(struct EthogramSimulation *simulation, const char *name, bool is_open);
const struct EthogramValue *ethogram_doors(const struct EthogramSimulation *simulation);
bool ethogram_poll_reload(struct EthogramSimulation *simulation);
bool ethogram_reload(struct EthogramSimulation *simulation);
bool ethogram_set_file(struct EthogramSimulation *simulation, const char *path, const uint8_t *bytes, size_t length);
const uint8_t *ethogram_save(struct EthogramSimulation *simulation, size_t *length);
const uint8_t *ethogram_take(struct EthogramSimulation *simulation, uint32_t id, size_t *length);
uint32_t ethogram_put(struct EthogramSimulation *simulation, const uint8_t *bytes, size_t length, const struct EthogramValue *options);
struct EthogramSnapshot *ethogram_snapshot(struct EthogramSimulation *simulation);
bool ethogram_restore(struct EthogramSimulation *simulation, const struct EthogramSnapshot *snapshot);
void ethogram_snapshot_free(struct EthogramSnapshot *snapshot);
bool ethogram_start_recording(struct EthogramSimulation *simulation);
bool ethogram_stop_recording(struct EthogramSimulation *simulation);
const uint8_t *ethogram_replay(const struct EthogramSimulation *simulation, size_t *length);
]] -- generated from ethogram.h

---@alias ethogram.Value nil|boolean|number|string|table
---@alias ethogram.Shape "circle"|"line"|"rect"|"polygon"

local ethogram = {
  ---Where the library is looked for before the system's own places. A relative one starts from the game's folder.
  ---@type string[]
  libraryFolders = { ".", ".." },
}

local NIL, FLAG, NUMBER, TEXT, POINT, AGENT, LIST, MAP = 0, 1, 2, 3, 4, 5, 6, 7
local SHAPES = { circle = 1, line = 2, rect = 3, polygon = 4, "circle", "line", "rect", "polygon" }
local PARTS = { wall = 1, screen = 2, pit = 3, door = 4, zone = 5 }
local OPTIONS = " functions input level save seed threads "

---@type ffi.namespace*
local C

---@param path string
---@return string
local function fromTheGame(path)
  return (path:match "^[/\\]" or path:match "^%a:") and path or love.filesystem.getSource() .. "/" .. path
end

local function loadLibrary()
  if C then return end
  local name = ({ Windows = "ethogram_c.dll", OSX = "libethogram_c.dylib" })[ffi.os] or "libethogram_c.so"
  local paths = { love.filesystem.getSourceBaseDirectory() .. "/" .. name, name }
  for nth, folder in ipairs(ethogram.libraryFolders) do table.insert(paths, nth, fromTheGame(folder .. "/" .. name)) end
  local failures = {}
  for _, path in ipairs(paths) do
    local isLoaded, library = pcall(ffi.load, path)
    if isLoaded then
      C = library
      return
    end
    table.insert(failures, library)
  end
  error(("cannot load %s; put it beside the game\n%s"):format(name, table.concat(failures, "\n")), 3)
end

---@param text ffi.cdata*
---@return string?
local function optional(text) return text ~= nil and ffi.string(text) or nil end

---@param bytes ffi.cdata*|table
---@return number[]
local function toColor(bytes) return { bytes[0] / 255, bytes[1] / 255, bytes[2] / 255, bytes[3] / 255 } end

---Passes on what a call returned, or raises its error.
---@generic T
---@param result T
---@return T
local function checked(result)
  local failure = optional(C.ethogram_last_error())
  if failure then error(failure, 0) end
  return result
end

---@param value ffi.cdata*|table
---@return ethogram.Value
local function toLua(value)
  local sort = value.type
  if sort == FLAG then return value.number ~= 0 end
  if sort == NUMBER then return value.number end
  if sort == TEXT then return ffi.string(value.text) end
  if sort == POINT then return { x = value.x, y = value.y } end
  if sort == AGENT then return { agent = value.agent } end
  if sort == NIL then return nil end
  local items = {}
  for nth = 1, tonumber(value.count) do
    local item = value.items[nth - 1]
    local key = sort == MAP and ffi.string(item.key)
    items[key and (key:match "^[1-9]%d*$" and tonumber(key) or key) or nth] = toLua(item)
  end
  return items
end

---@param into ffi.cdata*|table
---@param value ethogram.Value
---@param kept table all that `into` points at, so that it is not collected
---@param depth integer
local function fill(into, value, kept, depth)
  if depth > 64 or #kept > 200000 then error("this value is too deep or too large; does it hold itself?", 0) end
  if type(value) == "boolean" then
    into.type, into.number = FLAG, value and 1 or 0
  elseif type(value) == "number" then
    into.type, into.number = NUMBER, value
  elseif type(value) == "string" then
    if value:find("\0", 1, true) then error("a text for a script cannot hold a NUL", 0) end
    into.type, into.text = TEXT, value
  elseif type(value) == "table" then
    local count, isList = 0, true
    for _ in pairs(value) do count = count + 1 end
    for nth = 1, count do isList = isList and value[nth] ~= nil end
    if count == 2 and type(value.x) == "number" and type(value.y) == "number" then
      into.type, into.x, into.y = POINT, value.x, value.y
    elseif count == 1 and type(value.agent) == "number" then
      into.type, into.agent = AGENT, value.agent
    else
      local items, nth = ffi.new("EthogramValue[?]", count), 0
      into.type, into.items, into.count, kept[#kept + 1] = isList and LIST or MAP, items, count, items
      for key, item in (isList and ipairs or pairs)(value) do
        kept[#kept + 1] = tostring(key)
        items[nth].key = kept[#kept]
        fill(items[nth], item, kept, depth + 1)
        nth = nth + 1
      end
    end
  elseif value ~= nil then
    error("a script cannot be given a " .. type(value), 0)
  end
end

---Calls a function whose last argument is a value.
---@param value ethogram.Value
---@param call fun(value: ffi.cdata*): any
---@return any
local function passing(value, call)
  local root, kept = ffi.new "EthogramValue", {}
  fill(root, value, kept, 0)
  -- A local lasts to the end of its block, and this is no tail call.
  return (checked(call(root)))
end

---@param shape ethogram.Shape
---@param numbers number[]
---@return integer, ffi.cdata*, integer
local function shapeOf(shape, numbers)
  local code = type(SHAPES[shape]) == "number" and SHAPES[shape] or error("there is no shape " .. tostring(shape), 3)
  return code, ffi.new("float[?]", #numbers, numbers), #numbers
end

---The game's own map. Each method returns it, so that they chain.
---@class ethogram.Level
---@field handle ffi.cdata*
local Level = {}
Level.__index = Level

---@param width number
---@param height number
---@return ethogram.Level
function ethogram.newLevel(width, height)
  loadLibrary()
  return setmetatable({ handle = ffi.gc(C.ethogram_level_new(width, height), C.ethogram_level_free) }, Level)
end

---Says where its top left corner is, if not at (0, 0). It may be negative. Nothing in the level is moved.
---@param x number
---@param y number
function Level:setOrigin(x, y) return checked(C.ethogram_level_origin(self.handle, x, y)) and self end

---@param width number of one tile
---@param height number
---@param cells integer[] a column and a row for each wall, counting from 0
function Level:addTiles(width, height, cells)
  checked(C.ethogram_level_tiles(self.handle, width, height, ffi.new("int32_t[?]", #cells, cells), #cells))
  return self
end

---@param part "wall"|"screen"|"pit"|"door"|"zone"
---@param shape ethogram.Shape
---@param numbers number[] a circle's and a rect's start with the centre
---@param name string? of a door or a zone
function Level:add(part, shape, numbers, name)
  local code = PARTS[part] or error("a level has no part " .. tostring(part), 2)
  return checked(C.ethogram_level_add(self.handle, code, name, shapeOf(shape, numbers))) and self
end

---@param name string
---@param x number
---@param y number
function Level:addMarker(name, x, y) return checked(C.ethogram_level_marker(self.handle, name, x, y)) and self end

---@param name string
---@param numbers number[] x and y of each point
---@param isLooped boolean?
function Level:addPath(name, numbers, isLooped)
  local _, points, count = shapeOf("polygon", numbers)
  return checked(C.ethogram_level_path(self.handle, name, points, count, isLooped or false)) and self
end

---Adds an off-mesh link.
---@param name string
---@param ends number[] x and y of each end
---@param seconds number? how long it takes to cross; no time if not given
---@param isOneWay boolean?
function Level:addLink(name, ends, seconds, isOneWay)
  if #ends ~= 4 then error("a link needs 4 numbers, x and y of each end, and has " .. #ends, 2) end
  local numbers = ffi.new("float[4]", ends)
  return checked(C.ethogram_level_link(self.handle, name, numbers, seconds or 0, isOneWay or false)) and self
end

---Adds ground that can be walked on, such as a navmesh. All the rest of the level then stops movement.
---@param polygons number[][] x and y of each corner of each
---@param margin number? how far the navmesh keeps from the walls; the floor is grown back by that
---@param isWalled boolean? whether the rest stops sight too
function Level:addFloor(polygons, margin, isWalled)
  local all, corners = {}, ffi.new("uint32_t[?]", #polygons)
  for nth, polygon in ipairs(polygons) do
    if type(polygon) ~= "table" or #polygon % 2 == 1 then
      error(("polygon %d of this floor must be a list with x and y of each corner"):format(nth), 2)
    end
    corners[nth - 1] = #polygon / 2
    for _, number in ipairs(polygon) do all[#all + 1] = number end
  end
  local _, numbers, count = shapeOf("polygon", all)
  checked(C.ethogram_level_floor(self.handle, numbers, count, corners, #polygons, margin or 0, isWalled or false))
  return self
end

---A moment of one world, in memory.
---@class ethogram.Snapshot
---@field package handle ffi.cdata*
local Snapshot = {}
Snapshot.__index = Snapshot

---Frees it now. The collector does not know how large it is, and so may leave it for a long time.
function Snapshot:release() C.ethogram_snapshot_free(ffi.gc(self.handle, nil)) end

---A running scene. `update` calls whichever of the callbacks it has been given.
---@class ethogram.World
---@field spawned fun(id: integer, kind: string)?
---@field removed fun(id: integer)?
---@field entered fun(id: integer, state: string)?
---@field door fun(name: string, isOpen: boolean)?
---@field ended fun(isWin: boolean, message: string)?
---@field restarted fun()?
---@field message fun(name: string, data: ethogram.Value, from: integer)?
---@field log fun(text: string, gravity: "print"|"warning"|"error")? it prints if there is none
---@field package handle ffi.cdata*
---@field package answers function[]
---@field package isReleased boolean?
---@field package poses ffi.cdata*
---@field package room integer
local World = {}
World.__index = World

---@param folder string empty, or with a slash at its end
---@param paths string[]
---@return string[]
local function listFiles(folder, paths)
  for _, name in ipairs(love.filesystem.getDirectoryItems(folder)) do
    if love.filesystem.getInfo(folder .. name, "directory") then
      listFiles(folder .. name .. "/", paths)
    elseif utf8.len(folder .. name) then
      -- No scene can name any other file, and the library would refuse the whole list.
      paths[#paths + 1] = folder .. name
    end
  end
  return paths
end

-- The library copies these bytes only after the reader has returned.
local lastRead = {}

local reader = ffi.cast("EthogramReader", function(_, path, length)
  local isRead, bytes = pcall(love.filesystem.read, ffi.string(path))
  if not isRead or not bytes then return nil end
  lastRead.bytes, length[0] = bytes, #bytes
  return ffi.cast("const uint8_t *", lastRead.bytes)
end)

---A scene in a folder is read from there, so that it reloads. One in a .love file may use any file in there.
---@param scene string
---@return ffi.cdata*
local function loaderFor(scene)
  local home = love.filesystem.getInfo(scene) and love.filesystem.getRealDirectory(scene)
  local path = home and home .. "/" .. scene or fromTheGame(scene)
  local file = io.open(path)
  if file then file:close() end
  local isPacked = home and not file
  local loader = ffi.gc(checked(C.ethogram_loader_new(isPacked and scene or path)), C.ethogram_loader_free)
  if isPacked then
    local paths = listFiles(scene:match "^/?", {})
    checked(C.ethogram_loader_archive(loader, ffi.new("const char *[?]", #paths, paths), #paths, reader, nil))
  end
  return loader
end

-- The game's functions by number. They are held weakly, or one that refers to its world would keep it for ever.
---@type table<integer, fun(arguments: ffi.cdata*, count: integer)>
local answerOf, answerCount = setmetatable({}, { __mode = "v" }), 0

-- One callback serves them all. LuaJIT has room for only so many, and none may be freed while a tick could call it.
local dispatcher = ffi.cast("EthogramFunction", function(number, arguments, count)
  local isAnswered, failure = pcall(answerOf[tonumber(ffi.cast("size_t", number))], arguments, tonumber(count))
  if not isAnswered then C.ethogram_refuse(tostring(failure)) end
end)

---@param loader ffi.cdata*
---@param name string
---@param call function
---@return function answer which must be kept for as long as the world
local function addFunction(loader, name, call)
  local function answer(arguments, count)
    local given = {}
    for nth = 1, count do given[nth] = toLua(arguments[nth - 1]) end
    passing(call(unpack(given, 1, count)), C.ethogram_answer)
  end
  answerCount = answerCount + 1
  answerOf[answerCount] = answer
  checked(C.ethogram_loader_function(loader, name, dispatcher, ffi.cast("void *", answerCount)))
  return answer
end

---@class ethogram.Options
---@field level ethogram.Level? in place of the scene's
---@field functions table<string, function>? which scripts call as `game.name(...)`
---@field save string? from `World:save`, to carry on from
---@field input string? a recording of keys; "" silences the scene's own
---@field seed integer?
---@field threads integer?

---@param scene string
---@param options ethogram.Options?
---@return ethogram.World
function ethogram.newWorld(scene, options)
  loadLibrary()
  options = options or {}
  for key in pairs(options) do
    if not OPTIONS:find(" " .. key .. " ", 1, true) then
      error(("there is no option %s, only%s"):format(key, OPTIONS), 2)
    end
  end
  local loader, answers, save = loaderFor(scene), {}, options.save
  if options.level then checked(C.ethogram_loader_level(loader, options.level.handle)) end
  if options.input then checked(C.ethogram_loader_input(loader, options.input, #options.input)) end
  if options.seed then checked(C.ethogram_loader_seed(loader, options.seed)) end
  if options.threads then checked(C.ethogram_loader_threads(loader, options.threads)) end
  for name, call in pairs(options.functions or {}) do table.insert(answers, addFunction(loader, name, call)) end
  local handle = checked(save and C.ethogram_loader_resume(loader, save, #save) or C.ethogram_loader_load(loader))
  local poses = ffi.new "EthogramPose[1]"
  return setmetatable({ handle = ffi.gc(handle, C.ethogram_free), answers = answers, poses = poses, room = 0 }, World)
end

---Ends it now, and not when it is collected.
function World:release()
  self.isReleased = true
  C.ethogram_free(ffi.gc(self.handle, nil))
end

---@param world ethogram.World
local function dispatch(world)
  -- A callback may release the world, at the end of a level.
  while not world.isReleased do
    local event = checked(C.ethogram_next_event(world.handle))
    if event == nil then return end
    local sort, id, name, data = event.type, event.agent, ffi.string(event.name), toLua(event.data)
    if sort == 1 and world.spawned then world.spawned(id, name)
    elseif sort == 2 and world.removed then world.removed(id)
    elseif sort == 3 and world.entered then world.entered(id, name)
    elseif sort == 4 and world.door then world.door(name, data == true)
    elseif sort == 5 and world.ended then world.ended(data == true, name)
    elseif sort == 6 and world.restarted then world.restarted()
    elseif sort == 7 and world.message then world.message(name, data, id)
    elseif sort >= 8 and sort <= 10 and world.log then world.log(name, ({ "print", "warning", "error" })[sort - 7])
    elseif sort >= 8 and sort <= 10 then print(name)
    end
  end
end

---Reloads saved files, runs the ticks that fall due, and calls the callbacks.
---@param dt number
function World:update(dt)
  checked(C.ethogram_poll_reload(self.handle))
  checked(C.ethogram_update(self.handle, dt))
  dispatch(self)
end

---Runs one tick, and calls the callbacks.
function World:step()
  checked(C.ethogram_step(self.handle))
  dispatch(self)
end

---@alias ethogram.Pose { id: integer, x: number, y: number, velocity_x: number, velocity_y: number,
---  heading_x: number, heading_y: number }

---Where to draw everyone. The array is C's: use it only from 1 to the count, and only until the next call.
---@param fraction number? of the way through the latest tick; what `update` left over if not given
---@return ethogram.Pose[], integer
function World:getPoses(fraction)
  fraction = fraction or C.ethogram_tick_fraction(self.handle)
  local count = tonumber(checked(C.ethogram_poses(self.handle, fraction, self.poses + 1, self.room))) --[[@as integer]]
  if count <= self.room then return self.poses, count end
  self.poses, self.room = ffi.new("EthogramPose[?]", 2 * count + 1), 2 * count
  return self:getPoses(fraction)
end

---The off-mesh link that a body is on. It stays there until the game has moved it to the far end.
---@alias ethogram.Link { name: string, from_x: number, from_y: number, to_x: number, to_y: number, progress: number }

---@class ethogram.Agent
---@field kind string
---@field name string?
---@field personality string?
---@field state string?
---@field speech string?
---@field label string?
---@field radius number
---@field color number[] as `love.graphics.setColor` takes it
---@field x number
---@field y number
---@field velocity_x number
---@field velocity_y number
---@field wanted_x number for a body that the game moves, the velocity that its steering asks for
---@field wanted_y number
---@field gaze_x number the middle of its field of view, as a unit vector
---@field gaze_y number
---@field awareness number from 0 to 1
---@field link ethogram.Link? for a body that the game moves

---Nothing, for one that has gone.
---@param id integer
---@return ethogram.Agent?
function World:getAgent(id)
  local agent = C.ethogram_agent(self.handle, id)
  if agent == nil then
    -- This fails too if the fault is the world's: it is released, or is calling a game's function.
    checked(C.ethogram_tick(self.handle))
    return nil
  end
  local details = checked(C.ethogram_details(self.handle, id))
  local pose, link = agent.pose, details.link
  return {
    kind = optional(agent.kind), name = optional(agent.name), state = optional(agent.state),
    speech = optional(agent.speech), radius = agent.radius, x = pose.x, y = pose.y,
    velocity_x = pose.velocity_x, velocity_y = pose.velocity_y, wanted_x = agent.wanted_x, wanted_y = agent.wanted_y,
    color = toColor(agent.colour), label = optional(details.label), personality = optional(details.personality),
    gaze_x = details.gaze_x, gaze_y = details.gaze_y, awareness = details.awareness,
    link = link ~= nil and {
      name = ffi.string(link.name), progress = link.progress,
      from_x = link.from_x, from_y = link.from_y, to_x = link.to_x, to_y = link.to_y,
    } or nil,
  }
end

---@param name string
---@return integer?
function World:find(name)
  local id = checked(C.ethogram_find(self.handle, name))
  return id > 0 and id or nil
end

---@alias ethogram.Spawn { at: table?, velocity: table?, name: string?, personality: string?, params: table? }

---@param kind string
---@param options ethogram.Spawn?
---@return integer
function World:spawn(kind, options)
  return passing(options, function(value) return C.ethogram_spawn(self.handle, kind, value) end)
end

---Removes an agent, and returns it with its memory, state and personality, for `put` in this world or another.
---@param id integer
---@return string
function World:take(id)
  local length = ffi.new "size_t[1]"
  return ffi.string(checked(C.ethogram_take(self.handle, id, length)), length[0])
end

---@param taken string from `take`
---@param options ethogram.Spawn?
---@return integer id
function World:put(taken, options)
  if type(taken) ~= "string" then error("`put` needs the string that `take` returned", 2) end
  return passing(options, function(value) return C.ethogram_put(self.handle, taken, #taken, value) end)
end

---Copies the present moment, more quickly than `save`.
---@return ethogram.Snapshot
function World:snapshot()
  local handle = checked(C.ethogram_snapshot(self.handle))
  return setmetatable({ handle = ffi.gc(handle, C.ethogram_snapshot_free) }, Snapshot)
end

---Goes back to a snapshot of this world, as often as you like. The next `update` or `step` reports what that changed.
---@param snapshot ethogram.Snapshot
function World:restore(snapshot)
  if getmetatable(snapshot) ~= Snapshot then error("`restore` needs what `snapshot` returned", 2) end
  checked(C.ethogram_restore(self.handle, snapshot.handle))
end

---Says where the game has a body, and how it is moving and perhaps facing.
---@param id integer
---@param x number
---@param y number
---@param ... number the velocity, and then the heading
function World:moveBody(id, x, y, ...)
  checked(C.ethogram_move_body(self.handle, ffi.new("EthogramPose", { id, x, y, ... })))
end

---@param name string
---@param shape ethogram.Shape? with none it is taken away
---@param numbers number[]?
function World:setObstacle(name, shape, numbers)
  if not shape then return checked(C.ethogram_set_obstacle(self.handle, name, 0, nil, 0)) end
  return checked(C.ethogram_set_obstacle(self.handle, name, shapeOf(shape, numbers or {})))
end

---@return table[] obstacles each is its numbers, with a `shape`
function World:getObstacles()
  local obstacles = toLua(checked(C.ethogram_obstacles(self.handle))) --[[@as table[] ]]
  for _, obstacle in ipairs(obstacles) do obstacle.shape = SHAPES[table.remove(obstacle, 1)] end
  return obstacles
end

---@param level ethogram.Level
function World:setLevel(level) checked(C.ethogram_set_level(self.handle, level.handle)) end

---@param x number? with none it is nowhere
---@param y number?
function World:setMouse(x, y) checked(C.ethogram_set_mouse(self.handle, x ~= nil, x or 0, y or 0)) end

---@param path string
---@param bytes string? with none it is removed
function World:setFile(path, bytes) checked(C.ethogram_set_file(self.handle, path, bytes, bytes and #bytes or 0)) end

---@return number, number
function World:getDimensions()
  local size = ffi.new "float[2]"
  checked(C.ethogram_size(self.handle, size))
  return size[0], size[1]
end

---@return string
function World:getHash() return bit.tohex(checked(C.ethogram_hash(self.handle))) end

---The path that an agent is following, from where it is to its goal. It is empty if there is none.
---@param id integer
---@return number[] numbers x and y of each corner
function World:getPath(id)
  local count, path = ffi.new "size_t[1]", {}
  local numbers = checked(C.ethogram_path(self.handle, id, count))
  for nth = 1, tonumber(count[0]) do path[nth] = numbers[nth - 1] end
  return path
end

---Why an agent is doing what it is doing, as several lines. The wording may change.
---@param id integer
---@return string
function World:explain(id) return ffi.string(checked(C.ethogram_explain(self.handle, id))) end

---@alias ethogram.Line { from_x: number, from_y: number, to_x: number, to_y: number, color: number[] }
---@alias ethogram.Text { text: string, x: number, y: number, color: number[] }

---@param overlay ffi.cdata*|table
---@return ethogram.Text[]
local function textsOf(overlay)
  local texts = {}
  for nth = 1, tonumber(overlay.text_count) do
    local it = overlay.texts[nth - 1]
    texts[nth] = { text = ffi.string(it.text), x = it.x, y = it.y, color = toColor(it.colour) }
  end
  return texts
end

---What `drawOverlay` draws, in world units. A text is centred on its point.
---@param id integer? one agent; the first 200 if not given
---@return ethogram.Line[], ethogram.Text[]
function World:getOverlay(id)
  local overlay, lines = checked(C.ethogram_overlay(self.handle, id or 0)), {}
  for nth = 1, tonumber(overlay.line_count) do
    local it = overlay.lines[nth - 1]
    lines[nth] = { from_x = it.from_x, from_y = it.from_y, to_x = it.to_x, to_y = it.to_y, color = toColor(it.colour) }
  end
  return lines, textsOf(overlay)
end

-- The game's own font may be of any size, and lack letters.
---@type love.Font?
local overlayFont

---@alias ethogram.Polyline { color: number[], points: number[] }

---Joins lines that follow on from each other, because LÖVE takes far longer to draw them one by one.
---@param overlay ffi.cdata*|table
---@return ethogram.Polyline[] polylines in pixels
local function polylinesOf(overlay)
  local polylines, points, x, y, lastColour = {}, {}, nil, nil, nil
  for nth = 0, tonumber(overlay.line_count) - 1 do
    local line = overlay.lines[nth]
    local colour = ffi.string(line.colour, 4)
    if line.from_x ~= x or line.from_y ~= y or colour ~= lastColour then
      points = { love.graphics.transformPoint(line.from_x, line.from_y) }
      polylines[#polylines + 1] = { color = toColor(line.colour), points = points }
    end
    x, y, lastColour = line.to_x, line.to_y, colour
    local count, screenX, screenY = #points, love.graphics.transformPoint(x, y)
    -- A piece with no length has no direction, and would spoil those after it.
    if screenX ~= points[count - 1] or screenY ~= points[count] then
      points[count + 1], points[count + 2] = screenX, screenY
    end
  end
  return polylines
end

---@param polylines ethogram.Polyline[]
---@param isEdge boolean a dark one, under the lines, so that they show on any ground
local function drawPolylines(polylines, isEdge)
  love.graphics.setLineWidth(isEdge and 3 or 1)
  love.graphics.setLineStyle(isEdge and "rough" or "smooth")
  for _, polyline in ipairs(polylines) do
    love.graphics.setColor(isEdge and { 0, 0, 0, 0.4 * polyline.color[4] } or polyline.color)
    if #polyline.points >= 4 then love.graphics.line(polyline.points) end
  end
end

---@alias ethogram.Box { x: number, y: number, width: number, height: number }

---@param text string
---@param font love.Font
---@param limit number the width at which it wraps
---@return ethogram.Box
local function boxFor(text, font, limit)
  local width, rows = font:getWrap(text, limit)
  return { x = 0, y = 0, width = math.ceil(width) + 4, height = #rows * font:getHeight() }
end

---@param text string
---@param box ethogram.Box
---@param color number[]
local function drawText(text, box, color)
  love.graphics.setColor(0, 0, 0, 0.65 * color[4])
  love.graphics.rectangle("fill", box.x, box.y, box.width, box.height)
  love.graphics.setColor(color)
  love.graphics.printf(text, box.x + 2, box.y, box.width - 3)
end

---@param box ethogram.Box
---@param others ethogram.Box[]
---@return ethogram.Box?
local function overlapping(box, others)
  for _, other in ipairs(others) do
    if box.x < other.x + other.width and other.x < box.x + box.width
      and box.y < other.y + other.height and other.y < box.y + box.height then
      return other
    end
  end
end

---Texts keep their size as the camera zooms out, and so meet. One moves below another, or in a crowd is left out.
---@param texts ethogram.Text[] in pixels
---@param font love.Font
local function drawTexts(texts, font)
  local drawn = {}
  for _, text in ipairs(texts) do
    local box = boxFor(text.text, font, 400)
    box.x, box.y = math.floor(text.x - box.width / 2), math.floor(text.y - box.height / 2)
    for _ = 1, 3 do
      local other = overlapping(box, drawn)
      if not other then
        drawText(text.text, box, text.color)
        drawn[#drawn + 1] = box
        break
      end
      box.y = other.y + other.height
    end
  end
end

---Draws agents' paths, view cones, states and labels, and what scripts `draw`. Call it while your camera is applied.
---@param id integer? one agent, with its explanation in the corner of the screen; the first 200 if not given
function World:drawOverlay(id)
  local explanation = id and self:getAgent(id) and self:explain(id)
  local overlay = checked(C.ethogram_overlay(self.handle, id or 0))
  -- Only the points go through the camera, so that lines and letters keep their size at any zoom.
  local polylines, texts = polylinesOf(overlay), textsOf(overlay)
  for _, text in ipairs(texts) do text.x, text.y = love.graphics.transformPoint(text.x, text.y) end
  overlayFont = overlayFont or love.graphics.newFont(12)
  love.graphics.push "all"
  love.graphics.origin()
  love.graphics.setShader()
  love.graphics.setBlendMode "alpha"
  love.graphics.setFont(overlayFont)
  love.graphics.setLineJoin "none"
  drawPolylines(polylines, true)
  drawPolylines(polylines, false)
  drawTexts(texts, overlayFont)
  if explanation then
    drawText(explanation, boxFor(explanation, overlayFont, love.graphics.getWidth() / 2), { 1, 1, 1, 1 })
  end
  love.graphics.pop()
end

-- The rest take the arguments of the C function that each names.

---@param name string
---@param convert (fun(result: any): any)?
---@return function
local function plain(name, convert)
  return function(self, ...)
    local result = checked(C[name](self.handle, ...))
    if convert then return convert(result) end
  end
end

---@param name string
---@return function
local function setting(name)
  return function(self, whose, key, value)
    passing(value, function(given) return C[name](self.handle, whose, key, given) end)
  end
end

---@param name string
---@return fun(self: ethogram.World): string
local function bytes(name)
  return function(self)
    local length = ffi.new "size_t[1]"
    return ffi.string(checked(C[name](self.handle, length)), length[0])
  end
end

World.remove = plain "ethogram_remove" ---@type fun(self, id: integer)
World.place = plain "ethogram_place" ---@type fun(self, id: integer, x: number, y: number)
World.drive = plain "ethogram_drive" ---@type fun(self, id: integer, velocity_x: number, velocity_y: number)
World.releaseBody = plain "ethogram_release" ---@type fun(self, id: integer)
World.getParam = plain("ethogram_param", toLua) ---@type fun(self, id: integer, name: string): ethogram.Value
World.setParam = setting "ethogram_set_param" ---@type fun(self, id: integer, name: string, value: ethogram.Value)
World.setKindParam = setting "ethogram_set" ---@type fun(self, kind: string, name: string, value: ethogram.Value)
World.getMemory = plain("ethogram_memory", toLua) ---@type fun(self, id: integer, key: string): ethogram.Value
World.setMemory = setting "ethogram_set_memory" ---@type fun(self, id: integer, key: string, value: ethogram.Value)
World.send = setting "ethogram_send" ---@type fun(self, id: integer, name: string, data: ethogram.Value)
World.broadcast = setting "ethogram_broadcast" ---@type fun(self, to: string, name: string, data: ethogram.Value)
World.setKey = plain "ethogram_set_key" ---@type fun(self, name: string, isHeld: boolean)
World.setStick = plain "ethogram_set_stick" ---@type fun(self, x: number, y: number)
World.setDoor = plain "ethogram_set_door" ---@type fun(self, name: string, isOpen: boolean)
World.getDoors = plain("ethogram_doors", toLua) ---@type fun(self): table<string, boolean>
World.getMeasures = plain("ethogram_measures", toLua) ---@type fun(self): table<string, number>
World.getTick = plain("ethogram_tick", tonumber) ---@type fun(self): integer
World.getTime = plain("ethogram_time", tonumber) ---@type fun(self): number
World.getTickRate = plain("ethogram_tick_rate", tonumber) ---@type fun(self): number
World.reload = plain "ethogram_reload" ---@type fun(self)
World.restart = plain "ethogram_restart" ---@type fun(self)
World.finish = plain "ethogram_finish" ---@type fun(self)
World.startRecording = plain "ethogram_start_recording" ---@type fun(self)
World.stopRecording = plain "ethogram_stop_recording" ---@type fun(self)
World.save = bytes "ethogram_save" ---@type fun(self): string
World.getReplay = bytes "ethogram_replay" ---@type fun(self): string

return ethogram
