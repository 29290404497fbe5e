-- What a cottager does in a pause: it snubs anyone it dislikes, passes on the news, and perhaps makes small talk.

local opinions = require "lib.opinions"
local talk = require "lib.hamlet_lines"

local MOST_AT_ONCE = 2 -- conversations in one place; more are hard to read
local SOCIABLE = { work = true, garden = true, square = true, inn = true }

local function hear(me, other)
  local thief = other.memory.knows.thief
  me.memory.knows.thief = thief
  if thief and opinions.gossip(other, me, thief) then opinions.change(me, thief, -me.params.spite) end
  return "hear"
end

local function is_about(_, other) return SOCIABLE[other.state] and talk.is_free(other) end

local function has_news(me, other)
  local thief = me.memory.knows.thief
  return thief ~= nil and other ~= thief and not other.memory.knows.thief and is_about(me, other)
end

local function conversations_near(me)
  local sum = 0
  for _, other in ipairs(me:visible "folk") do sum = sum + (other.memory.talking_to and 1 or 0) end
  return sum
end

local function is_victim(_, other) return other.memory.knows.robbed and 1 or 0 end

-- It fails if there is nobody to tell.
local function gossip(me)
  local other = me:best { among = every "folk", has_news, within(me.params.reach), near "me", is_victim }
  if not other then return false end
  await(timeout { 4, go_to { other, within = 150 } })
  while conversations_near(me) >= MOST_AT_ONCE do await(wait(0.3)) end
  if other.alive and has_news(me, other) then await(talk.converse(me, other, { "tell", hear })) end
end

local function snub(me)
  if world.time < (world.memory.snubbed_at or 0) + 6 then return end
  local outcast = me:best { among = "folk", within(110), function(_, other) return opinions.of(me, other) < 0 end }
  if not (outcast and conversations_near(me) < MOST_AT_ONCE and talk.bark(me, "snub", outcast)) then return end
  world.memory.snubbed_at = world.time
  await(timeout { 1.8, face(outcast) })
end

return function(me)
  await(snub(me))
  while await(gossip(me)) do await(wait(0.5)) end
  local others = conversations_near(me)
  local chance = others < MOST_AT_ONCE and math.pow(me.params.chatter, 1 + others) or 0
  local other = me:best { among = "folk", is_about, within(120), opinions.of, near("me", 3) }
  if other and opinions.of(me, other) >= 0 and math.random() < chance then
    await(talk.converse(me, other, { "greet", "reply" }))
  end
end
