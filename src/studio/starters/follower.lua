-- A follower. It keeps close to the player, and potters
-- about if there is none.
-- To have it follow another kind, click it and choose
-- its `leader`.

-- The nearest leader, whether it is in sight or not.
local function leader(me)
  local nearest
  for _, other in ipairs(world:agents(me.params.leader)) do
    if other.kind ~= me.kind
      and me:distance(other) < me:distance(nearest) then
      nearest = other
    end
  end
  return nearest
end

-- How far beyond its usual gap the leader is.
local function behind(me)
  return me:distance(leader(me)) - me.params.gap
end

local function spot(me) return me.memory.spot end

return agent {
  -- Each param gets a slider or a picker.
  params = {
    leader = "player", -- a kind, a tag or a name
    pace = { 120, min = 20, max = 300 },
    gap = { 45, min = 25, max = 200 },
    -- How far behind it may fall before it sets off.
    slack = { 35, min = 10, max = 200 },
  },
  personalities = {
    aloof = { gap = 120, slack = 90 },
    -- Guards take this one for the player.
    decoy = { with = { tags = { "player" } } },
  },

  body = {
    max_speed = param "pace", max_force = 700, radius = 7,
    solid = true, smooth = 0.1, rest_speed = 5,
  },
  look = {
    sprite = {
      "sprites/cat.svg", columns = 4, rows = 3,
      tint = true, directions = { "right", "down", "up" },
    },
    size = 18, color = "#f59e5b",
  },
  crowd = true, -- it steps round others

  -- An agent is in one state at a time. To change it,
  -- `think` returns a state's name and the reason.
  start = "potter",
  states = {
    potter = {
      body = { max_speed = 35 },
      steer = priority {
        go_to { spot, within = 15, nearest = true },
        stop(),
      },
      think = function(me, dt)
        if leader(me) then
          return "follow", "it has a leader"
        elseif me.state_time % 5 <= dt then -- every 5 s
          me.memory.spot = me:reachable_point(120)
        end
      end,
    },
    follow = {
      steer = go_to {
        leader, within = param "gap", nearest = true,
      },
      think = function(me)
        local other = leader(me)
        if not other then
          return "potter", "it has no leader"
        elseif me.arrived and other.speed < 5
          and behind(me) < me.params.slack / 2 then
          return "sit", "it has caught up"
        end
      end,
    },
    sit = {
      steer = blend { face(leader), stop() },
      think = function(me)
        if behind(me) > me.params.slack then
          return "follow", "it was left behind"
        end
      end,
    },
  },
}
