-- Needs, and things that offer to meet them. docs/personalities.md has an example.
--
-- An agent has each need in its memory, from 0 to 1, and a param of the same name for how much it cares.
-- Its `sloth` is the weight that it gives to distance.
-- A thing has the tag "offer". Its params say how much of each need one visit takes away, how many `seconds` that
-- lasts, and, if it has a line, how many at the front it `serves`.

local function param_of(it, name, otherwise) return rawget(it.params, name) or otherwise end

-- `growth` says how fast each need grows, in a second.
return function(growth)
  local needs, names = {}, {}
  for name in pairs(growth) do table.insert(names, name) end
  table.sort(names)

  -- The kind's `think`.
  function needs.grow(me, dt)
    for _, need in ipairs(names) do
      me.memory[need] = math.min(1, (me.memory[need] or math.random()) + growth[need] * dt)
    end
  end

  -- It looks only at things that meet `need`, and counts what else they offer for a quarter.
  local function worth(me, thing, need)
    local sum = 0
    for _, other in ipairs(names) do
      local urge = curve.power(me.memory[other] or 0, 0, 1) * param_of(me, other, 1)
      sum = sum + urge * param_of(thing, other, 0) * (other == need and 1 or 0.25)
    end
    return param_of(thing, need, 0) > 0 and sum
  end

  local function visit(me, need, dt)
    local thing, spot, slot = me:chosen(need)
    if not thing or slot > param_of(thing, "serves", slot) or me:distance(spot) > me.radius * 2.5 then return end
    local seconds = param_of(thing, "seconds", 5)
    me.memory.visit = (me.memory.visit or 0) + dt
    for _, other in ipairs(names) do
      me.memory[other] = math.max(0, (me.memory[other] or 0) - param_of(thing, other, 0) * dt / seconds)
    end
    if me.memory.visit >= seconds then
      me.memory.visit = nil
      me:release(need)
    end
  end

  -- A state in which it goes to the best thing for a need. Further tests and preferences may follow the need.
  function needs.meet(need, ...)
    assert(growth[need], "there is no need called " .. tostring(need) .. "; give it a rate of growth first")
    local function value(me, thing) return worth(me, thing, need) end
    local function stays(me, thing)
      local chosen = me:chosen(need)
      -- The thing has been removed, or is no longer on offer.
      if not chosen then me.memory.visit = nil end
      return not me.memory.visit or thing == chosen
    end
    local way, handy = short_way(0), near { "me", weight = function(me) return param_of(me, "sloth", 0.05) end }
    local question = best { name = "score for " .. need, among = every "offer", way, handy, value, ... }
    local choice = best { name = need, among = every "offer", claim = true, handy, stays, value, ... }
    return {
      score = function(me)
        local _, score = me:best(question)
        -- It finishes a visit that it has begun.
        return score and score + (me.memory.visit and me:chosen(need) and 10 or 0)
      end,
      steer = orca { priority { go_to(choice), stop() } },
      think = function(me, dt) visit(me, need, dt) end,
      exit = function(me) me.memory.visit = nil end,
    }
  end

  return needs
end
