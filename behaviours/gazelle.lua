-- Drifts with the herd, grazes when hungry, and runs from cheetahs.
-- Change something and save: try `fear = { 250 }`, another colour, or a weaker `cohere`.

local sheet = {
  "sprites/gazelle.svg", columns = 4, rows = 9, directions = { "right", "down", "up" }, tint = true,
  animations = { walk = { row = 1 }, flee = { row = 4, fps = 14, speed = 150 }, idle = { row = 7, fps = 4 } },
}

local elbow_room = separate { "gazelle", radius = 42, fade = 24, weight = 0.55 }
local herd = blend { align { "gazelle", radius = 90 }, cohere { "gazelle", radius = 90, weight = 0.4 }, weight = 0.25 }
local function tuft(me) return me.memory.tuft or "grass" end
local function rumour(me) return me.memory.rumour end

return agent {
  tags = { "prey" },
  body = { max_speed = 55, max_force = 420, radius = 6, gain = 4, smooth = 0.2, rest_speed = 6 },
  look = { sprite = sheet, size = 26, color = "#d98f45" },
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
    me.size = map_range(me.params.fear, 55, 200, 29, 23, true) -- the bold look bigger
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
      steer = priority { avoid_obstacles(), blend { wander { weight = 0.25 }, herd, elbow_room } },
      think = function(me)
        if me.memory.hunger > 0.7 then return "graze", "it is hungry" end
      end,
    },
    graze = {
      cooldown = 6, -- after a fright, it does not go straight back
      enter = function(me) me.memory.tuft = me:reachable_point("grass") end,
      steer = blend { go_to { tuft, within = 25 }, elbow_room },
      think = function(me, dt)
        if me:inside("grass") and math.random() < dt then me.memory.tuft = me.position end -- this will do
        if me:inside("grass") and me.speed < 10 then me.memory.hunger = me.memory.hunger - 0.16 * dt end
        if me.memory.hunger < 0.1 then return "roam", "it is full" end
      end,
    },
    flee = {
      body = { max_speed = param "sprint", gain = 10, smooth = 0.1 },
      look = { trail = 20 },
      steer = blend { priority { escape "cheetah", flee(rumour) }, elbow_room },
      think = function(me)
        if me.state_time > 1.5 and me:distance("cheetah") > me.params.fear + 50 then return "roam", "it is clear" end
      end,
      exit = function(me) me.memory.rumour = nil end,
    },
  },
}
