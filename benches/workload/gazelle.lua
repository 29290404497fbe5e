-- Drifts with the herd, grazes when hungry, and runs from cheetahs.
-- It is the gallery's as first released, kept as it was so that the figures stay comparable.

local elbow_room = separate { "gazelle", radius = 26, weight = 2 }
local herd = blend { elbow_room, align { "gazelle", radius = 90 }, cohere { "gazelle", radius = 90, weight = 0.4 } }
local function danger(me) return me:recall("cheetah") or me.memory.rumour end

return agent {
  tags = { "prey" },
  body = { max_speed = 55, max_force = 420, radius = 6, gain = 4 },
  look = { shape = "arrow", color = "#d9a441" },
  senses = { sight = 260, fov = 300, recall = 3 },
  params = {
    fear = { 110, min = 20, max = 250 }, -- how close a cheetah may come
    sprint = { 150, min = 60, max = 300 },
    appetite = { 0.05, min = 0, max = 0.3 }, -- hunger gained in a second
  },
  personalities = { shy = { fear = 200 }, bold = { fear = 55 } },
  memory = { hunger = 0.5 },

  enter = function(me)
    me.memory.hunger = math.random()
    me.size = map_range(me.params.fear, 55, 200, 8, 5, true) -- the bold look bigger
  end,

  -- Runs in every state and overrules it: danger comes before food.
  think = function(me, dt)
    me.memory.hunger = math.min(1, me.memory.hunger + me.params.appetite * dt)
    local cheetah = me:nearest("cheetah", me.params.fear)
    if not cheetah then return end
    if me.state ~= "flee" then me:send("alarm", { to = "gazelle", within = 100, data = cheetah.position }) end
    return "flee", "a cheetah is close"
  end,

  on = {
    alarm = function(me, message)
      if me:distance(message.data) > 1.5 * me.params.fear then return end
      me.memory.rumour = message.data
      return "flee", "a neighbour raised the alarm"
    end,
  },

  start = "roam",
  states = {
    roam = {
      steer = priority { avoid_obstacles(), blend { wander(), herd } },
      think = function(me)
        if me.memory.hunger > 0.7 then return "graze", "it is hungry" end
      end,
    },
    graze = {
      look = { color = "#b5c95a" },
      steer = priority { avoid_obstacles(), blend { elbow_room, contain "grass", wander { speed = 8, weight = 0.4 } } },
      think = function(me, dt)
        if me:inside("grass") then me.memory.hunger = me.memory.hunger - 0.16 * dt end
        if me.memory.hunger < 0.1 then return "roam", "it is full" end
      end,
    },
    flee = {
      body = { max_speed = param "sprint", gain = 10 },
      look = { color = "#fff3d6", trail = 20 },
      steer = priority { avoid_obstacles(), blend { flee(danger), separate { "gazelle", weight = 0.4 } } },
      think = function(me)
        if me.state_time > 1 and me:distance("cheetah") > me.params.fear + 50 then return "roam", "it is clear" end
      end,
      exit = function(me) me.memory.rumour = nil end,
    },
  },
}
