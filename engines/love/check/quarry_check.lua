-- The quarry, played from inside a .love file. Times are in ticks, at 60 to the second.

local Quarry = require "quarry"
local checks = {}

local function near(found, expected, margin)
  assert(math.abs(found - expected) <= (margin or 1e-3), found .. " is not " .. expected)
end

local function start(saved)
  local quarry = Quarry.new(saved)
  for _, world in pairs(quarry.worlds) do
    function world.log(text) error(text) end
  end
  return quarry, quarry.worlds.surface
end

local function walk(quarry, ticks, x, y)
  for _ = 1, ticks do quarry:step(x or 0, y or 0) end
end

function checks.theGoatCrossesTheLinkOnceInItsSeconds()
  local quarry, surface = start()
  local goat, ticks, wasInTheChasm = surface:find "goat", 0, false
  walk(quarry, 150, 1)
  surface:broadcast("goat", "whistle")
  walk(quarry, 2)
  local path = surface:getPath(goat)
  assert(path[1] == surface:getAgent(goat).x and path[1] < -240 and #path > 4)
  near(path[#path - 1], -200 + 120 * 150 / 60, 0.1)
  for _ = 1, 600 do
    walk(quarry, 1)
    local agent = surface:getAgent(goat)
    if agent.link then
      assert(agent.link.name == "leap" and agent.link.from_x == -110 and agent.link.to_x == -10)
      ticks, wasInTheChasm = ticks + 1, wasInTheChasm or math.abs(agent.x + 60) < 5
    end
  end
  near(ticks, 0.5 * 60, 2)
  assert(wasInTheChasm and surface:getMemory(goat, "jumps") == 1 and surface:getAgent(goat).label == "jumps: 1")
  near(surface:getAgent(goat).x, 100, 20)
end

function checks.theGoatGoesDownTheMineAsItWas()
  local quarry, surface = start()
  surface:setMemory(surface:find "goat", "jumps", 7)
  surface:broadcast("goat", "whistle")
  walk(quarry, 2)
  quarry.worlds.mine:startRecording()
  surface:place(surface:find "you", 250, 100)
  walk(quarry, 1)
  local mine = quarry.worlds.mine
  local id = mine:find "goat"
  local goat = mine:getAgent(id)
  assert(quarry.place == "mine" and not surface:find "goat" and mine:getMemory(id, "jumps") == 7)
  assert(goat.state == "follow" and goat.personality == "eager" and mine:getParam(id, "pace") == 110)
  walk(quarry, 120, 1)
  -- The first wall of maps/mine.tmx, less the player's radius.
  near(mine:getAgent(mine:find "you").x, 144 - 6, 0.1)
  assert(mine:getAgent(id).x > 100)
  return mine
end

function checks.anAnimationEndsOnTimeAcrossASave()
  local quarry, surface = start()
  local mason, struckAt = surface:find "mason", nil
  walk(quarry, 25)
  quarry, surface = start(quarry:save())
  function surface.message(name) struckAt = struckAt or name == "struck" and surface:getTick() end
  walk(quarry, 1)
  near(quarry.clips.surface[mason], 25 / 48, 1.1 / 48)
  walk(quarry, 40)
  -- It starts in the first tick, and the message takes one more.
  near(struckAt, 0.8 * 60 + 2, 1)
  assert(not quarry.clips.surface[mason])
end

-- As a networked game does: it guesses that the other player is still, and learns the truth 12 ticks late.
function checks.rollingBackGivesTheRunThatTheTrueInputWould()
  local function stick(tick) return tick < 140 and 1 or 0, math.floor(tick / 7) % 2 * (tick > 140 and -1 or 0) end
  local direct, expected = start()
  local quarry, surface = start()
  expected:broadcast("goat", "whistle")
  surface:broadcast("goat", "whistle")
  for first = 0, 480, 12 do
    local snapshot = surface:snapshot()
    walk(quarry, 12, 0, 0.1)
    local guessed = surface:getHash()
    surface:restore(snapshot)
    for tick = first, first + 11 do
      quarry:step(stick(tick))
      direct:step(stick(tick))
    end
    assert(surface:getHash() == expected:getHash() and guessed ~= expected:getHash())
    if first % 24 == 0 then snapshot:release() else collectgarbage() end
  end
  assert(surface:getMemory(surface:find "goat", "jumps") == 1 and surface:save() == expected:save())
end

function checks.theMasonNoticesAtTheRateInTheManual()
  local quarry, surface = start()
  local id = surface:find "mason"
  surface:moveBody(id, 100, 0, 0, 0, 0, 1)
  surface:place(surface:find "you", 100, 80)
  walk(quarry, 30)
  local mason = surface:getAgent(id)
  near(mason.awareness, 0.5 / 2, 0.02)
  assert(mason.gaze_x == 0 and mason.gaze_y == 1 and surface:explain(id):find "work")
end

-- This stands in for love.graphics, under a camera that zooms by 8.
function checks.theOverlayIsDrawnInPixels()
  local _, surface = start()
  local camera, corners, texts, depth = love.math.newTransform(400, 300, 0, 8), {}, {}, 0
  local font = { getWrap = function(_, text) return 6 * #text, { text } end, getHeight = function() return 14 end }
  local graphics = {
    transformPoint = function(x, y) return camera:transformPoint(x, y) end,
    origin = function() camera = nil end,
    push = function() depth = depth + 1 end,
    pop = function() depth = depth - 1 end,
    newFont = function() return font end,
    getWidth = function() return 800 end,
    line = function(points)
      for nth = 1, camera and 0 or #points, 2 do corners[#corners + 1] = { points[nth], points[nth + 1] } end
    end,
    printf = function(text, x) texts[text] = x + 3 * #text end,
  }
  rawset(love, "graphics", setmetatable(graphics, { __index = function() return function() end end }))
  surface:drawOverlay(surface:find "goat")
  rawset(love, "graphics", nil)
  local onTheBody = 0
  for _, corner in ipairs(corners) do
    local distance = math.sqrt((corner[1] - (400 - 8 * 250)) ^ 2 + (corner[2] - (300 - 8 * 120)) ^ 2)
    if math.abs(distance - 8 * 11) < 0.01 then onTheBody = onTheBody + 1 end
  end
  assert(onTheBody >= 24 and depth == 0 and texts[surface:explain(surface:find "goat")])
  near(texts.doze, 400 - 8 * 250, 1)
  local lines, words = surface:getOverlay(surface:find "goat")
  local hasHeading = false
  for _, it in ipairs(lines) do
    local length = math.sqrt((it.to_x - it.from_x) ^ 2 + (it.to_y - it.from_y) ^ 2)
    hasHeading = hasHeading or it.from_x == -250 and it.from_y == -120 and math.abs(length - 11) < 0.01
  end
  assert(hasHeading and words[1].text == "doze" and words[1].x == -250 and words[1].color[4] == 1)
end

return function(replay)
  for _, check in pairs(checks) do check() end
  local mine = checks.theGoatGoesDownTheMineAsItWas()
  local file = assert(io.open(replay, "wb"))
  file:write(mine:getReplay())
  file:close()
  print("hash " .. mine:getHash())
end
