-- Every key of a kind and of a state, every member of an agent, and every tree node.

local everything = require "lib.everything"

local function read(me, dt)
  local _ = { me.id, me.alive, me.kind, me.name, me.personality, me.position, me.velocity, me.speed, me.heading }
  _ = { me.max_speed, me.max_force, me.radius, me.state, me.previous_state, me.state_time, me.age, me.stuck }
  _ = { me.arrived, me.no_way, me.sharp_turn, me.params.mood, me.color, me.colour, me.size, me.label }
  _ = { me:nearest("prey", 99), me:visible("omni", 99), me:recall("heir"), me:distance("grass"), me:offset(me.params.home) }
  _ = { me:ray(10, 50), me:inside("pen"), me:is("prey"), me:in_state("busy"), me:steer(vec(1, 0)), me:smell("musk", me.position) }
  me.color, me.size, me.label, me.memory.count = "tomato", 7, "label", me.memory.count + dt
  me:lay("musk", dt)
  me:emit("hello", 1, { 1 })
  me:send("hello", { to = "director", within = 100, delay = 0.1, data = { at = me.position } })
  if me.id == 2 and me.age > 3 then me:remove() end
  if me.id == 3 and me.age < 0.2 then me:place(vec(50, 50), vec(0, 0)) end
  if me.age > 3.5 then return "resting", "it is late" end
end

local function yes() return true end
local function ignore() end

return agent {
  tags = { "prey" },
  body = { max_speed = param "pace", max_force = 300, mass = 1.5, radius = 5, gain = 8, turn_rate = 400, solid = true, lifespan = 99 },
  senses = { sight = 150, fov = 270, recall = 2, hearing = 60 },
  look = {
    shape = "circle", color = "#d9a441", size = 6, mouth = true, trail = 30, label = true,
    particles = { rate = 5, lifetime = 1, drift = vec(0, 5), spread = 3, size = 1, fade = false, color = "white" },
    draw = function(me) draw.circle(me.position, 9) end,
  },
  params = { pace = { 80, min = 0, max = 200 }, bold = false, mood = "calm", home = vec(10, 10) },
  personalities = { shy = { pace = 40 } },
  memory = { count = 0 },
  scents = { musk = { half_life = 3, spread = 5, cell = 20, color = "green" } },
  on = { hello = ignore, enter_zone = ignore, leave_zone = ignore, touch = ignore, see = ignore, lose = ignore, no_way = ignore },
  enter = ignore,
  exit = ignore,
  think_every = 0.1,
  think = read,
  steer = everything,
  start = "busy",
  states = {
    resting = { steer = stop(), body = { max_speed = 5 }, senses = { fov = 360 }, look = { sprite = "dot.svg", particles = false } },
    busy = {
      bonus = 0.1,
      states = {
        plain = { score = function(me) return 2 - me.age end, min_time = 0.2, cooldown = 0.2, enter = ignore, exit = ignore },
        planned = {
          score = function() return 0.5 end,
          tree = selector {
            invert { condition(yes) },
            sequence {
              recheck = true,
              cooldown { 0.1, action(ignore) },
              repeated { wait { seconds = 0.1 }, times = 2 },
              random_choice { wait(0.1), steer_until { cruise(), yes } },
              parallel { timeout { 1, go_to "grass" }, wait(2), needs = "any" },
            },
          },
        },
      },
    },
  },
}
