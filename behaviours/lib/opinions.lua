-- What each agent thinks of the others, and gossip. docs/village.md has an example.
--
-- `me.memory.opinions[other]` is a number from -1 to 1. An agent that is not listed counts as 0.

local opinions = {}

local NEWSWORTHY = 0.2 -- the least difference of opinion that is worth passing on

local function check(is_sound, usage)
  if not is_sound then
    error("wrong arguments for `opinions." .. string.match(usage, "%a+") .. "`\nwrite opinions." .. usage, 3)
  end
end

local function is_agent(value) return type(value) == "userdata" end
local function is_number(value) return type(value) == "number" and value == value end

-- From -1 to 1. It has the arguments of a preference, so it can be put in a `best` as it is.
function opinions.of(me, other)
  check(is_agent(me) and (other == nil or is_agent(other)), "of(me, other), with two agents")
  return other and me.alive and other.alive and me.memory.opinions and me.memory.opinions[other] or 0
end

-- Adds to an opinion, and returns the result. Nobody has an opinion of itself.
function opinions.change(me, other, amount)
  local is_sound = is_agent(me) and (other == nil or is_agent(other)) and is_number(amount)
  check(is_sound, "change(me, other, -0.5), with two agents and a number")
  if not (other and me.alive and other.alive) or me == other then return 0 end
  local held = me.memory.opinions or {}
  for known in pairs(held) do
    if not known.alive then held[known] = nil end
  end
  held[other] = math.max(-1, math.min(1, (held[other] or 0) + amount))
  me.memory.opinions = held
  return held[other]
end

-- Changes the opinion of each agent of a kind or tag that perceives `doer` now. Returns them, in id order.
function opinions.witness(doer, amount, among)
  local is_sound = is_agent(doer) and is_number(amount) and type(among) == "string"
  check(is_sound, 'witness(thief, -0.5, "villager"), with an agent, a number, and a kind or a tag')
  local witnesses = {}
  for _, onlooker in ipairs(world:agents(among)) do
    for _, seen in ipairs(doer.alive and onlooker:visible(doer.kind) or {}) do
      if seen == doer then
        opinions.change(onlooker, doer, amount)
        table.insert(witnesses, onlooker)
      end
    end
  end
  return witnesses
end

-- Whom the speaker would gossip about, or nil: the third party on whom they differ most, among those about whom the
-- speaker feels more strongly. The lowest id wins a tie.
function opinions.news(speaker, listener)
  check(is_agent(speaker) and is_agent(listener), "news(speaker, listener), with two agents")
  local subject, widest = nil, NEWSWORTHY
  for other, mine in pairs(speaker.alive and listener.alive and speaker.memory.opinions or {}) do
    local theirs = opinions.of(listener, other)
    local gap = math.abs(mine - theirs)
    local is_wider = gap > widest or gap == widest and (not subject or other.id < subject.id)
    if other.alive and other ~= listener and math.abs(mine) > math.abs(theirs) and is_wider then
      subject, widest = other, gap
    end
  end
  return subject
end

-- Moves the listener's opinion of `subject`, or else of the `news`, towards the speaker's: all the way if it thinks 1
-- of the speaker, half way at 0, and not at all at -1. Returns the subject, or nil if there was nothing to tell.
function opinions.gossip(speaker, listener, subject)
  local is_sound = is_agent(speaker) and is_agent(listener) and (subject == nil or is_agent(subject))
  check(is_sound, "gossip(speaker, listener), with two agents, and a third if you choose the subject")
  subject = subject or opinions.news(speaker, listener)
  if not (subject and subject.alive and speaker.alive and listener.alive) then return nil end
  if subject == speaker or subject == listener then return nil end
  local trust = (1 + opinions.of(listener, speaker)) / 2
  opinions.change(listener, subject, trust * (opinions.of(speaker, subject) - opinions.of(listener, subject)))
  return subject
end

return opinions
