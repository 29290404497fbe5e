local talk = require "lib.talk" {}

local WAYS = { "remove", "switch", "cue" }
local REASONS = { remove = "removed", switch = "switched" }

local function disturb(case)
  await(wait(case.time))
  if case.way == "remove" then case.victim:remove() end
  if case.way == "switch" then world:send("switch", { to = case.victim }) end
  if case.way == "cue" then await(routine(function() await(cue(case.victim, wait(0.5))) end)) end
end

return director {
  memory = { cases = {} },
  routine = function(me)
    local disturbances = {}
    for index = 0, 179 do
      local b = world:spawn("person", { at = vec(80, index * 100) })
      local a = world:spawn("person", { at = vec(0, index * 100), memory = { partner = b } })
      local case = { a = a, b = b, victim = index % 2 == 0 and a or b, way = WAYS[index % 3 + 1] }
      case.time = 0.05 + math.floor(index / 6) * 0.14
      table.insert(me.memory.cases, case)
      table.insert(disturbances, disturb(case))
    end
    await(parallel(disturbances))
  end,
  finish = function(me)
    world:expect(#me.memory.cases == 180, "there are cases")
    for _, case in ipairs(me.memory.cases) do
      local what = case.way .. (case.victim == case.a and " the first at " or " the second at ") .. case.time
      for _, it in ipairs { case.a, case.b } do
        world:expect(not it.alive or talk.is_free(it), what .. ": the survivors are free")
        world:expect(not it.alive or (it.memory.lived or 0) > world.time - 0.5, what .. ": their own routines go on")
      end
      if case.victim == case.b and case.way == "cue" then
        world:expect(case.a.memory.is_done, what .. ": a held listener cannot be taken")
      elseif case.victim == case.b and case.time < 3 then
        local reason = case.a.memory.reason
        world:expect(reason == REASONS[case.way], what .. ": the reason is not " .. tostring(reason))
      end
    end
  end,
}
