-- For engines/check.py, which packs this with ethogram.lua and the project `npc`.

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
  for _ = 1, 1500 do pcall(ethogram.newWorld, "none.ron", { functions = { twice = twice } }) end
  ethogram.newWorld("npc/scenes/yard.ron", { functions = { twice = twice } })
end

-- Walks the player through the geese until it is caught.
function jobs.play(replay)
  checkTheRest()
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

function love.load(words)
  jobs[words[1]](unpack(words, 2))
  love.event.quit()
end

function love.errorhandler(failure)
  io.stderr:write(debug.traceback(tostring(failure)), "\n")
  os.exit(1)
end
