-- The quarry: `love engines/love/games/quarry`. It has a camera, two scenes, and a goat that follows between them.

-- Your own game has ethogram.lua and the library beside it, and needs neither of these paths.
package.path = package.path .. ";" .. love.filesystem.getSource() .. "/../../?.lua"
require("ethogram").libraryFolders = { "../../../../lib", "../../../../target/release", "../../../../target/debug" }

local Quarry = require "quarry"

local HELP = "arrows: walk   space: whistle   R: rewind   O: overlay   G: explain   -, =: zoom   F5, F9: save, load"
local TICK, REWIND_TICKS = 1 / 60, 300

local quarry, saved = Quarry.new(), nil
local zoom, owed, hasOverlay, isExplaining = 1.5, 0, true, false
---@type ethogram.Snapshot[]
local history = {}

local function forgetHistory()
  while #history > 0 do table.remove(history):release() end
end

---@param less love.KeyConstant
---@param more love.KeyConstant
---@return number
local function axis(less, more)
  return (love.keyboard.isDown(more) and 1 or 0) - (love.keyboard.isDown(less) and 1 or 0)
end

local function tick()
  local place = quarry.place
  if not love.keyboard.isDown "r" then
    table.insert(history, quarry.worlds[place]:snapshot())
    if #history > REWIND_TICKS then table.remove(history, 1):release() end
    quarry:step(axis("left", "right"), axis("up", "down"))
    -- Going back through the door would leave a goat on each side.
    if quarry.place ~= place then forgetHistory() end
  elseif #history > 0 then
    quarry.worlds[place]:restore(history[#history])
    table.remove(history):release()
  end
end

function love.update(dt)
  owed = math.min(owed + dt, 0.25)
  while owed >= TICK do
    owed = owed - TICK
    tick()
  end
end

function love.keypressed(key)
  if key == "space" then quarry.worlds[quarry.place]:broadcast("goat", "whistle")
  elseif key == "o" then hasOverlay = not hasOverlay
  elseif key == "g" then isExplaining = not isExplaining
  elseif key == "-" then zoom = math.max(zoom / 2, 0.1)
  elseif key == "=" then zoom = math.min(zoom * 2, 20)
  elseif key == "f5" then saved = quarry:save()
  elseif key == "f9" and saved then
    forgetHistory()
    quarry = Quarry.new(saved)
  end
end

---@param world ethogram.World
local function drawLevel(world)
  local exit, width, height = Quarry.EXITS[quarry.place], world:getDimensions()
  local corner = quarry.place == "surface" and -0.5 or 0
  love.graphics.setColor(0.76, 0.7, 0.56)
  love.graphics.rectangle("fill", corner * width, corner * height, width, height)
  love.graphics.setColor(0.25, 0.22, 0.2)
  love.graphics.circle("line", exit.x, exit.y, 14)
  for _, obstacle in ipairs(world:getObstacles()) do
    local x, y, across, down = unpack(obstacle)
    if obstacle.shape == "circle" then love.graphics.circle("fill", x, y, across) end
    if obstacle.shape == "rect" then love.graphics.rectangle("fill", x - across / 2, y - down / 2, across, down) end
  end
end

---@param world ethogram.World
local function drawAgents(world)
  local poses, count = world:getPoses(1)
  for nth = 1, count do
    local agent, swing = assert(world:getAgent(poses[nth].id)), quarry.clips[quarry.place][poses[nth].id]
    local hop = agent.link and 30 * math.sin(math.pi * agent.link.progress) or 0
    love.graphics.setColor(agent.color)
    love.graphics.circle("fill", agent.x, agent.y - hop, agent.radius, 32)
    if swing then
      local angle = 2 * (swing - 1)
      love.graphics.line(agent.x, agent.y, agent.x + 24 * math.cos(angle), agent.y + 24 * math.sin(angle))
    end
  end
end

function love.draw()
  local world = quarry.worlds[quarry.place]
  local player = assert(world:getAgent(assert(world:find "you")))
  love.graphics.clear(0.12, 0.11, 0.1)
  love.graphics.push()
  love.graphics.translate(love.graphics.getWidth() / 2, love.graphics.getHeight() / 2)
  love.graphics.scale(zoom)
  love.graphics.translate(-player.x, -player.y)
  drawLevel(world)
  drawAgents(world)
  if hasOverlay then world:drawOverlay(isExplaining and world:find "goat" or nil) end
  love.graphics.pop()
  love.graphics.setColor(0, 0, 0, 0.7)
  love.graphics.rectangle("fill", 0, love.graphics.getHeight() - 26, love.graphics.getWidth(), 26)
  love.graphics.setColor(1, 1, 1)
  love.graphics.print(HELP, 8, love.graphics.getHeight() - 20)
end
