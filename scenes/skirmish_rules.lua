-- Counts how each personality attacks, and how much of the time it is out of its enemies' sight.

local FAVOURITES = { brute = "club", flanker = "ambush", coward = "shoot" }
local ORDER = { "brute", "flanker", "coward" }

local function count(me, fighter, what)
  local key = (fighter.personality or ""):match "%a*$" .. " " .. what
  me.memory[key] = (me.memory[key] or 0) + 1
end

local function share(me, personality, part, whole)
  return (me.memory[personality .. " " .. part] or 0) / (me.memory[personality .. " " .. whole] or 1)
end

return director {
  on = { attack = function(me, attack)
    count(me, attack.from, "attacks")
    count(me, attack.from, attack.data)
  end },

  think_every = 0.5,
  think = function(me)
    for _, fighter in ipairs(world:agents "fighter") do
      if fighter.state ~= "down" then
        count(me, fighter, "up")
        if not fighter:nearest(fighter.params.foe) then count(me, fighter, "hidden") end
      end
    end
    for _, personality in ipairs(ORDER) do
      world:record(personality .. "_hidden", share(me, personality, "hidden", "up"))
      world:record(personality .. "_attacks", me.memory[personality .. " attacks"] or 0)
    end
  end,

  finish = function(me)
    if world.time < 100 then return end
    for _, personality in ipairs(ORDER) do
      local favourite = FAVOURITES[personality]
      world:expect(me.memory[personality .. " attacks"], "the " .. personality .. " joins in")
      for _, other in ipairs(ORDER) do
        local is_keener = share(me, personality, favourite, "attacks") > 2 * share(me, other, favourite, "attacks")
        world:expect(other == personality or is_keener, personality .. "s like most to " .. favourite)
      end
    end
    world:expect(share(me, "coward", "hidden", "up") > share(me, "brute", "hidden", "up"), "cowards keep to cover")
  end,
}
