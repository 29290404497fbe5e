-- Runs the clock, posts the jobs, captions the story, and stages the quarrel as a cutscene.

local jobs = require "lib.jobs"
local opinions = require "lib.opinions"
local schedules = require "lib.schedules"
local talk = require "lib.hamlet_lines"

local DAY_LENGTH = 144 -- seconds
local ENOUGH = 7 -- how many must have heard for the quarrel to come early
local STAGE = vec(380, 300)
local HAULS = {
  { job = "wheat", load = "sheaf", from = "field", to = vec(62, 190), count = 6 },
  { job = "logs", load = "log", from = "wood", to = vec(268, 418), count = 4 },
}

local function count(test)
  local sum = 0
  for _, it in ipairs(world:agents "folk") do sum = sum + (test(it) and 1 or 0) end
  return sum
end

local function has_heard(it) return it.memory.knows.thief end

local function is_ripe() return schedules.between(count(has_heard) >= ENOUGH and 14 or 15.5, 20) end

local function caption(me, chapter, text)
  me.memory[chapter] = world.time
  world:record(chapter, world.time)
  world:show(text, "story")
end

local function pause(bess, wat) return parallel { cue(bess, wait(2)), cue(wat, wait(2)) } end

local function take_places(bess, wat)
  local function walk(who, side) return cue(who, timeout { 15, go_to(STAGE + vec(17 * side, 0)) }) end
  local is_done, reason
  repeat
    is_done, reason = await(parallel { walk(bess, -1), walk(wat, 1) })
  until reason ~= "held" -- one of them is being talked to
  return is_done or reason ~= "switched"
end

local function jeer()
  local tempers = {}
  for _, it in ipairs(world:agents "cottager") do
    if it.state == "watch" and not tempers[it.params.spite] then tempers[it.params.spite] = talk.bark(it, "jeer") end
  end
end

-- The cutscene. A cue fails if its agent changes state, as it does when the constable walks up.
local function quarrel(me, bess, wat)
  if not await(take_places(bess, wat)) then return false end
  while count(function(it) return it.memory.talking_to and not it.cued end) > 0 do await(wait(0.1)) end
  caption(me, "quarrel", "Bess has it out with Wat. Walk up to them, with WASD, to step in.")
  return await(talk.turn(bess, "accuse", wat))
    and await(talk.turn(wat, "deny", bess))
    and await(talk.turn(bess, "prove", wat))
    and await(talk.turn(wat, "confess", bess))
    and await(sequence { action(jeer), pause(bess, wat) })
    and await(talk.turn(bess, "banish", wat))
end

local function make_peace(bess, wat)
  return await(pause(bess, wat))
    and await(take_places(bess, wat))
    and await(talk.turn(wat, "apologise", bess))
    and await(talk.turn(bess, "forgive", wat))
end

local function settle(me, bess, wat, is_forgiven)
  bess.memory.mood, wat.memory.mood = nil, is_forgiven and "relieved" or "ashamed"
  for _, it in ipairs(world:agents "folk") do
    it.memory.knows.thief = not is_forgiven and it ~= wat and wat or nil
    opinions.change(it, wat, is_forgiven and 1.2 or -1)
  end
  caption(me, "ending", is_forgiven and "Wat is forgiven." or "Now nobody wants Wat's company.")
end

local function story(me, bess, wat)
  caption(me, "morning", "Morning. Bess bakes a pie, and the hamlet goes to work.")
  while not world.memory.witnesses do
    if not schedules.between(5, 12) then world:show("Wat has had no chance at the pie.", "story") end
    await(wait(0.1))
  end
  local witness = world.memory.witnesses[1]
  local name = witness and witness.alive and (witness.name or "somebody") or "nobody"
  caption(me, "theft", "Wat steals the pie, and " .. name .. " sees him.")
  while count(has_heard) < 2 do await(wait(0.1)) end
  caption(me, "gossip", "The news goes round. A red dot marks each who has turned against Wat.")
  while not (has_heard(bess) and is_ripe()) do await(wait(0.1)) end
  await(wait(2.5)) -- the last to hear is still answering

  caption(me, "summons", "Bess has had enough. She calls Wat out.")
  world.memory.quarrel = STAGE
  if await(quarrel(me, bess, wat)) then return settle(me, bess, wat, false) end
  caption(me, "peace", "The constable steps in, and Wat owns up.")
  while not await(make_peace(bess, wat)) do await(wait(0.1)) end
  settle(me, bess, wat, true)
end

local function draw_night()
  local dark = curve.points(schedules.hour(), { vec(4.5, 0.5), vec(6.5, 0), vec(18, 0), vec(22, 0.5) })
  local corners = { vec(0, 0), vec(world.size.x, 0), world.size, vec(0, world.size.y) }
  if dark > 0 then draw.polygon(corners, string.format("rgba(28, 26, 48, %.2f)", dark)) end
end

return director {
  start = function()
    for _, it in ipairs(world:agents "folk") do
      for _, other in ipairs(world:agents "folk") do opinions.change(it, other, 0.2 + 0.5 * math.random()) end
    end
  end,

  routine = function(me)
    local bess, wat = world:find "Bess", world:find "Wat"
    local has_cast = condition(function() return bess and bess.alive and wat and wat.alive end)
    local function disperse() world.memory.quarrel = nil end
    await(ensure { sequence { has_cast, story(me, bess, wat), recheck = true }, disperse })
  end,

  think = function()
    schedules.set_clock { day_length = DAY_LENGTH }
    for _, haul in ipairs(HAULS) do
      if #jobs.list(haul.job) < haul.count then
        local load = world:spawn("goods", { at = world:random_point(haul.from), personality = haul.load })
        jobs.post(haul.job, { load = load, to = haul.to })
      end
    end
    draw_night()
    draw.text(vec(45, 20), schedules.text(), { color = "#fff6e0", size = 20 })
    local wat = world:find "Wat"
    for _, it in ipairs(world:agents "outdoors") do
      if opinions.of(it, wat) < 0 then draw.disc(it.position + vec(9, -11), 2.5, "#f0655a") end
    end
  end,

  finish = function(me)
    if world.time < 100 then return end
    local wat = world:find "Wat"
    local against = count(function(it) return opinions.of(it, wat) < 0 end)
    world:expect(#(world.memory.witnesses or {}) == 1, "one of them sees the theft")
    world:expect(me.memory.ending, "the news reaches Bess, and the quarrel is settled")
    world:expect(against == (me.memory.peace and 0 or count(has_heard)), "all shun Wat, unless the constable steps in")
    world:expect(me.memory.peace or world.memory.snubbed_at, "Wat is snubbed")
    world:expect((world.memory.hauled or 0) >= 10, "wheat and logs are brought in")
    local awake = count(function(it) return talk.is_free(it) and not it:in_state "sleep" end)
    world:expect(awake <= 2 or schedules.between(5, 22), "they go home to bed")
  end,
}
