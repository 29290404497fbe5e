-- For engines/check.py, which packs this with ethogram.lua, and with either the project `npc` or the quarry.

local ethogram = require "ethogram"
local jobs = {}

function jobs.measure(scene, ticks)
  local world, sum = ethogram.newWorld(scene, { threads = 1 }), 0
  for _ = 1, tonumber(ticks) do
    local started = love.timer.getTime()
    world:update(1 / world:getTickRate())
    local poses, count = world:getPoses(0.5)
    for nth = 1, count do sum = sum + poses[nth].x end
    print("frame " .. love.timer.getTime() - started)
  end
  assert(sum == sum and world:getTick() == tonumber(ticks))
  print("hash " .. world:getHash())
end

-- The collector may free something at any point of a call, so here it does on every line.
local function fails(words, ...)
  local litter = {}
  for nth = 1, 200 do litter[nth] = ethogram.newLevel(1, 1) end
  debug.sethook(function()
    litter[#litter] = nil
    collectgarbage()
  end, "l")
  local hasWorked, failure = pcall(...)
  debug.sethook()
  assert(not hasWorked and failure:find(words, 1, true), failure)
end

local ECHO = [[return agent { on = {
  poke = function(me, it) me:send("echo", { to = "game", data = game.twice(it.data) }) end,
  fail = function() game.twice() end } }]]

local function checkTheRest()
  local level = ethogram.newLevel(800, 480):addTiles(40, 40, { 1, 2, 2, 2 }):add("door", "rect", { 9, 9, 4, 4 }, "flap")
  level:addMarker("nest", 5, 5):addPath("lap", { 0, 0, 9, 9 })
  local function twice(value) return { value or error "nothing to double", value } end
  local world, heard = ethogram.newWorld("npc/scenes/yard.ron", { level = level, functions = { twice = twice } }), {}
  for _, name in ipairs { "spawned", "removed", "door", "restarted", "message", "log" } do
    world[name] = function(...) heard[name] = { ... } end
  end
  assert(table.concat(world:getObstacles()[1], " ") == "80 100 80 40" and world:getDimensions() == 800)
  world:setFile("npc/behaviours/echo.lua", ECHO)
  world:reload()
  local id = world:spawn("echo", { at = { x = 300, y = 400 }, name = "écho" })
  world:send(id, "poke", { at = { x = 1, y = 2 }, who = { agent = id }, list = { true, "é", 3 }, [7] = 1 })
  world:setDoor("flap", true)
  world:update(2.5 / 60)
  local name, data, from = unpack(heard.message)
  assert(name == "echo" and from == id and heard.spawned[2] == "echo" and heard.door[2] and world:getDoors().flap)
  assert(data[2].at.y == 2 and data[1].who.agent == id and data[1].list[2] == "é" and data[1][7] == 1)
  world:broadcast("écho", "fail")
  world:step()
  assert(heard.log[1]:find "nothing to double" and heard.log[1]:find "echo.lua:3" and heard.log[2] == "error")

  world:setKindParam("goose", "fear", 10)
  world:setParam(3, "fear", 20)
  world:setMemory(3, "eggs", { 1, 2 })
  assert(world:getParam(3, "fear") == 20 and world:getParam(4, "fear") == 10 and world:getMemory(3, "eggs")[2] == 2)
  world:setObstacle("crate", "circle", { 600, 300, 9 })
  world:drive(id, 60, 0)
  world:step()
  assert(world:getAgent(id).x == 301 and #world:getObstacles() == 2 and world:getAgent(2).color[4] == 1)
  world:remove(id)
  assert(ethogram.newWorld("npc/scenes/yard.ron", { save = world:save() }):getHash() == world:getHash())
  world:restart()
  world:step()
  assert(heard.removed and heard.restarted and not world:getAgent(id) and not world:find "écho")

  local loop = {}
  loop.loop = loop
  fails("hold itself", world.send, world, 1, "m", loop)
  fails("did you mean `fear`", world.setParam, world, 3, "feer", 1)
  fails("no option sead", ethogram.newWorld, "npc/scenes/yard.ron", { sead = 1 })
  fails("cannot read this file", ethogram.newWorld, "none.ron")
  world:release()
  fails("freed", world.step, world)
  -- LuaJIT has room for fewer callbacks than this.
  local functions = {}
  for nth = 1, 1500 do functions["f" .. nth] = twice end
  ethogram.newWorld("npc/scenes/yard.ron", { functions = functions })
end

local YARD = "npc/scenes/yard.ron"

-- LuaJIT aborts if it has compiled a call before that call first calls back. So the reader is needed late in each loop.
local function checkTheArchive()
  local read, reads = love.filesystem.read, {}
  love.filesystem.createDirectory "npc/behaviours"
  for nth = 1, 100 do love.filesystem.write(("npc/behaviours/kind%d.lua"):format(nth), "return agent {}") end
  love.filesystem.write("caf\233.txt", "a name that is not UTF-8")
  rawset(love.filesystem, "read", function(path)
    reads[path] = (reads[path] or 0) + 1
    return read(path)
  end)
  local world = ethogram.newWorld(YARD, { functions = { twice = print } })
  function world.log(text, gravity) assert(gravity ~= "error", text) end
  local function frames(kind)
    for _ = 1, 300 do world:broadcast(kind, "honk") end
    for _ = 1, 300 do world:update(0) end
  end
  frames "goose"
  world:setFile("npc/behaviours/player.lua", "return agent {}")
  frames "goose"
  frames "kind1"
  frames "nobody"
  for nth = 1, 100 do
    world:put(world:take(world:spawn("kind" .. nth)))
    if nth % 10 == 0 then world:setKindParam("goose", "fear", nth) end
    if nth % 10 == 0 then world:startRecording() end
    world:broadcast("kind" .. nth % 100 + 1, "honk")
    world:update(1 / 60)
  end
  for _ = 1, 10 do world:reload() end
  assert(reads["npc/behaviours/kind100.lua"] > 10 and not reads["ethogram.lua"])
  rawset(love.filesystem, "read", function() error "the disk has gone" end)
  fails("cannot read this file", ethogram.newWorld, YARD)
  rawset(love.filesystem, "read", read)
  for nth = 1, 100 do love.filesystem.remove(("npc/behaviours/kind%d.lua"):format(nth)) end
end

local function checkMistakes()
  local world, action, said
  world = ethogram.newWorld(YARD, { functions = { twice = function() return action() end } })
  world:setFile("npc/behaviours/echo.lua", ECHO)
  world:reload()
  for _, method in ipairs { "getAgent", "find", "getPath", "getOverlay", "snapshot", "update" } do
    action = function() said = select(2, pcall(world[method], world, method == "find" and "you" or 1)) end
    world:send(world:spawn "echo", "fail")
    world:step()
    assert(said:find "a game's function cannot use the simulation", said)
  end
  function world.log(text) said = text end
  world:broadcast("gose", "honk")
  world:step()
  assert(said:find "did you mean `goose`", said)

  local snapshot, other = world:snapshot(), ethogram.newWorld(YARD)
  fails("another simulation", other.restore, other, snapshot)
  fails("what `snapshot` returned", world.restore, world, world:save())
  snapshot:release()
  snapshot:release()
  fails("freed", world.restore, world, snapshot)
  fails("that `take` returned", world.put, world, 1)
  fails("no agent 999", world.explain, world, 999)
  local level = ethogram.newLevel(100, 100)
  fails("needs 4 numbers", level.addLink, level, "rope", { 1, 2, 3 })
  fails("polygon 1", level.addFloor, level, { 0, 0, 9, 0, 9, 9 })
  world:setLevel(ethogram.newLevel(800, 480):addFloor { { 0, 0, 400, 0, 400, 480, 0, 480 } })
  for _ = 1, 60 do
    world:moveBody(world:find "you", 0, 0)
    world:drive(2, 1000, 0)
    world:step()
  end
  assert(math.abs(world:getAgent(2).x - (400 - 10)) < 1)

  -- A game may end a world from its callbacks, or from its functions in the middle of a tick.
  function other.spawned() other:release() end
  other:step()
  fails("freed", other.getAgent, other, 1)
  action = function() world:release() end
  world:broadcast("echo", "fail")
  world:step()
  fails("freed", world.step, world)
end

-- Walks the player through the geese until it is caught.
function jobs.play(replay)
  checkTheArchive()
  checkTheRest()
  checkMistakes()
  local yard, x, isCaught = ethogram.newWorld "npc/scenes/yard.ron", 80, false
  function yard.message(name) isCaught = name == "caught" end
  yard:startRecording()
  while not isCaught and yard:getTime() < 60 do
    x = math.min(x + 1, 330)
    yard:moveBody(yard:find "you", x, 200, x < 330 and 100 or 0, 0)
    yard:update(0.01)
  end
  local file = assert(io.open(replay, "wb"))
  file:write(yard:getReplay())
  file:close()
  print(assert(isCaught) and "hash " .. yard:getHash())
end

function jobs.quarry(replay) require "quarry_check"(replay) end

function love.load(words)
  jobs[words[1]](unpack(words, 2))
  love.event.quit()
end

function love.errorhandler(failure)
  io.stderr:write(debug.traceback(tostring(failure)), "\n")
  os.exit(1)
end
