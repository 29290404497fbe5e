-- The rules of the game, with no drawing. All its state is in the two worlds, so they are all that it saves.

local ethogram = require "ethogram"

local SPEED, DOORWAY = 120, 14

---@alias Place "surface"|"mine"

---@class Quarry
---@field place Place
---@field worlds table<Place, ethogram.World>
---@field clips table<Place, table<integer, number>> how far through its animation each agent is, from 0 to 1
local Quarry = {}
Quarry.__index = Quarry

Quarry.CLIP_SECONDS = { swing = 0.8 }
Quarry.EXITS = {
  surface = { x = 260, y = 100, to = "mine", arrival = { x = 40, y = 100 } },
  mine = { x = 40, y = 30, to = "surface", arrival = { x = 220, y = 100 } },
}

---A chasm runs from north to south, with a gap in it that stands for a plank.
---@return ethogram.Level
local function surface()
  return ethogram.newLevel(600, 400):setOrigin(-300, -200)
    :add("pit", "rect", { -60, -55, 60, 290 })
    :add("pit", "rect", { -60, 155, 60, 90 })
    :add("wall", "rect", { -190, -50, 120, 24 })
    :add("wall", "circle", { 175, -120, 24 })
    :addLink("leap", { -110, -20, -10, -20 }, 0.5)
end

---@param saved { place: Place, surface: string, mine: string }? from `save`
---@return Quarry
function Quarry.new(saved)
  local self = setmetatable({ place = saved and saved.place or "surface", worlds = {}, clips = {} }, Quarry)
  for place in pairs(Quarry.EXITS) do
    local clips = {}
    local function animate(who, name, elapsed)
      local seconds = Quarry.CLIP_SECONDS[name]
      clips[who.agent] = seconds and elapsed / seconds
      return seconds and elapsed >= seconds
    end
    self.clips[place] = clips
    self.worlds[place] = ethogram.newWorld("ai/scenes/" .. place .. ".ron", {
      level = place == "surface" and surface() or nil,
      functions = { animate = animate },
      save = saved and saved[place],
    })
  end
  return self
end

---@return { place: Place, surface: string, mine: string }
function Quarry:save()
  return { place = self.place, surface = self.worlds.surface:save(), mine = self.worlds.mine:save() }
end

---The game moves the goat: as it wants to go, or else across the link that it is on.
---@param world ethogram.World
local function moveGoat(world)
  local id = assert(world:find "goat")
  local goat, dt = assert(world:getAgent(id)), 1 / world:getTickRate()
  local link = goat.link
  if link then
    local x, y = link.to_x - link.from_x, link.to_y - link.from_y
    world:moveBody(id, link.from_x + x * link.progress, link.from_y + y * link.progress)
  else
    world:moveBody(id, goat.x + goat.wanted_x * dt, goat.y + goat.wanted_y * dt, goat.wanted_x, goat.wanted_y)
  end
end

---Runs one tick of the place that the player is in.
---@param x number the stick, from -1 to 1
---@param y number
function Quarry:step(x, y)
  local world, exit = self.worlds[self.place], Quarry.EXITS[self.place]
  local you = assert(world:find "you")
  world:drive(you, SPEED * x, SPEED * y)
  moveGoat(world)
  world:step()
  local player = assert(world:getAgent(you))
  if (player.x - exit.x) ^ 2 + (player.y - exit.y) ^ 2 < DOORWAY ^ 2 then
    local there = self.worlds[exit.to]
    there:place(assert(there:find "you"), exit.arrival.x, exit.arrival.y)
    there:put(world:take(assert(world:find "goat")), { at = exit.arrival })
    self.place = exit.to
  end
end

return Quarry
