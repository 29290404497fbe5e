-- Sends in the waves, ends the game, and checks that the enemies fight as described.

local WAVES = {
  { "grunt", "grunt", "grunt", "grunt", "grunt", "grunt" },
  { "archer", "archer", "archer", "grunt", "grunt", "grunt", "grunt" },
  { "boss" },
}

local function send_in(kinds)
  for nth, kind in ipairs(kinds) do
    world:spawn(kind, { at = world:random_point(nth % 2 == 0 and "west gate" or "east gate") })
  end
end

local function attacking()
  local count = 0
  for _, grunt in ipairs(world:agents "grunt") do count = count + (grunt:in_state "attack" and 1 or 0) end
  return count
end

return director {
  memory = { wave = 0, calm = 0, most_attacking = 0, phases = 1, arrows = false },

  on = {
    phase = function(me, message)
      me.memory.phases = me.memory.phases + 1
      if message.data == "angry" then send_in { "grunt", "grunt", "archer" } end
    end,
    press = function(_, key)
      if key.data == "r" or key.data == "pad_select" then world:restart() end
    end,
  },

  think = function(me, dt)
    local memory, hero = me.memory, world:find "hero"
    memory.calm = world:count "enemy" == 0 and memory.calm + dt or 0
    if not hero or hero.state == "down" then
      world:lose("Beaten in wave " .. memory.wave)
    elseif memory.calm > 1.5 and memory.wave == #WAVES then
      world:win "The arena is yours"
    elseif memory.calm > 1.5 then
      memory.wave, memory.calm = memory.wave + 1, 0
      send_in(WAVES[memory.wave])
    end
    world:show(world.outcome and "R starts again" or memory.wave > 0 and "Wave " .. memory.wave)
    world:show(hero and not hero.memory.is_played and "WASD moves, Space swings and Shift dashes.", "keys")

    memory.most_attacking = math.max(memory.most_attacking, attacking())
    memory.arrows = memory.arrows or world:count "arrow" > 0
    world:record("wave", memory.wave)
    world:record("most_attacking", memory.most_attacking)
    if hero then world:record("wounds", hero.memory.wounds) end
    if not world.outcome then world:record("time", world.time) end
  end,

  finish = function(me)
    if world.time < 90 and not world.outcome then return end
    world:expect(world.outcome, "the fight ends")
    world:expect(me.memory.most_attacking <= 2, "no more than two grunts attack at once")
    world:expect(me.memory.arrows, "the archers shoot")
    world:expect(world.outcome == "lost" or me.memory.phases == 3, "the boss goes through its three phases")
  end,
}
