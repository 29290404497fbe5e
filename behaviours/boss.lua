-- A grunt in three phases, each of which is a personality. Wounds move it on to the next.
--   First it is slow, and telegraphs a wide blow.   Angry, it calls for help.   Frenzied, it lunges and spins.

local function phase(me)
  local left = 1 - me.memory.wounds / me.params.hp
  return left <= 1 / 3 and "frenzied" or left <= 2 / 3 and "angry" or nil
end

local function roar(me)
  me.personality = phase(me)
  me:say(phase(me) == "angry" and "To me!" or "RAAAH!")
  me:send("phase", { to = "director", data = phase(me) })
end

local function lunge(me) me:push(me.heading * 260) end

return agent {
  extends = "grunt",
  body = { radius = 14, mass = 3, max_force = 2700 },
  look = { size = 32, color = "#c792ea" },
  params = {
    hp = 36, pace = 50, weight = 10, reach = 52, arc = 140, damage = 2, knock = 420, wind_up = 0.9, recovery = 1,
    flinches = false,
  },
  personalities = {
    angry = { pace = 75, wind_up = 0.7, with = { look = { color = "#f59e5b" } } },
    frenzied = { pace = 100, wind_up = 0.55, arc = 360, with = {
      look = { color = "#f0655a", trail = 30 },
      states = { attack = { states = { wind_up = { enter = lunge } } } },
    } },
  },

  think = function(me)
    if me.state ~= "down" and phase(me) ~= me.personality then return "roar", "it is hurt" end
  end,

  states = {
    roar = { enter = roar, steer = stop(), routine = function() await(wait(1)); return "fight" end },
  },
}
