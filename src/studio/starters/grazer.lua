-- A grazer. It eats, ambles to fresh grass, and bolts
-- from strangers.
-- Draw a zone in the level editor, and it grazes there.
-- To give it another, click it and choose its `zone`.

-- A place in its zone, or else one nearby if the scene
-- has no zone of that name.
local function fresh_grass(me)
  local found, place = pcall(function()
    return me:reachable_point(me.params.zone)
  end)
  if found and place then return place end
  return me:reachable_point(me.params.roam)
end

-- The nearest of another kind that is moving too close.
local function stranger(me)
  for _, other in ipairs(me:visible(nil, me.params.fear)) do
    local is_fast = other.speed > me.params.pace * 1.2
    if is_fast and other.kind ~= me.kind then
      return other
    end
  end
end

local function grass(me) return me.memory.grass end
local function danger(me) return me.memory.danger end

return agent {
  -- Each param gets a slider or a picker.
  params = {
    zone = "zone",
    pace = { 35, min = 5, max = 100 },
    run = { 130, min = 20, max = 300 },
    fear = { 70, min = 0, max = 200 }, -- a distance
    meal = { 4, min = 0.5, max = 20 }, -- in seconds
    roam = { 120, min = 20, max = 500 }, -- with no zone
  },
  personalities = {
    shy = { fear = 160 },
    greedy = { fear = 25, meal = 10 },
  },

  body = {
    max_speed = param "pace", max_force = 500, radius = 8,
    solid = true, smooth = 0.15, rest_speed = 4,
  },
  look = {
    sprite = {
      "sprites/sheep.svg", columns = 4, rows = 6,
      tint = true, directions = { "right", "down", "up" },
      animations = {
        walk = { speed = 30 },
        idle = { row = 4, fps = 3 },
      },
    },
    size = 19, color = "#fff6e0",
  },
  crowd = true, -- it steps round others

  -- This runs in every state. To change state, return the
  -- state's name and the reason.
  think = function(me)
    local other = stranger(me)
    if other then
      me.memory.danger = other.position
      return "bolt", "a stranger came too close"
    end
  end,

  start = "eat",
  states = {
    eat = {
      -- Meals vary, so that a herd does not move as one.
      enter = function(me)
        me.memory.appetite = 0.5 + math.random()
      end,
      steer = stop(),
      think = function(me)
        local meal = me.params.meal * me.memory.appetite
        if me.state_time > meal then
          return "amble", "the grass here is eaten"
        end
      end,
    },
    amble = {
      enter = function(me)
        me.memory.grass = fresh_grass(me)
      end,
      steer = priority {
        go_to { grass, within = 15, nearest = true },
        stop(),
      },
      think = function(me)
        if me.arrived or not grass(me) then
          return "eat", "it found fresh grass"
        elseif me.state_time > 30 then
          return "eat", "it is tired of walking"
        end
      end,
    },
    bolt = {
      body = { max_speed = param "run" },
      steer = context { flee(danger), avoid_obstacles() },
      think = function(me)
        if me.state_time > 1 then
          return "eat", "the stranger has gone"
        end
      end,
    },
  },
}
