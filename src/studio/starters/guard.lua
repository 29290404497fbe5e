-- A guard. It patrols a path, or stands watch if it has
-- none, and chases the player on sight.
-- Draw a path in the level editor. To give a guard
-- another, click the guard and choose its `path`.

-- The points of its path that are not inside an obstacle.
-- It is nil if the scene has no path of that name.
local function route(me)
  local found, points = pcall(function()
    return world:path(me.params.path)
  end)
  local free = {}
  for _, point in ipairs(found and points or {}) do
    if world:is_free(point) then
      table.insert(free, point)
    end
  end
  return #free > 0 and free or nil
end

local function last_seen(me) return me.memory.last_seen end
local function post(me) return me.memory.post end

return agent {
  -- Each param gets a slider or a picker.
  params = {
    path = "path",
    enemy = "player", -- a kind, a tag or a name
    pace = { 55, min = 10, max = 150 },
    run = { 120, min = 20, max = 300 },
    sight = { 170, min = 20, max = 500 },
    fov = { 100, min = 20, max = 360 }, -- in degrees
    patience = { 4, min = 0, max = 20 }, -- in seconds
  },
  personalities = {
    keen = { pace = 75, sight = 260, patience = 10 },
    -- Other guards take this one for the player.
    traitor = { with = { tags = { "player" } } },
  },

  body = {
    max_speed = param "pace", max_force = 700, radius = 9,
    solid = true, smooth = 0.1, rest_speed = 5,
  },
  look = {
    sprite = {
      "sprites/guard.svg", columns = 4, rows = 9,
      tint = true, directions = { "right", "down", "up" },
    },
    size = 20, color = "#62b0f5", cone = true,
  },
  senses = { sight = param "sight", fov = param "fov" },
  crowd = true, -- it steps round others
  ways = { doors = true },

  -- This runs in every state. To change state, return the
  -- state's name and the reason.
  think = function(me)
    local enemy = me:nearest(me.params.enemy)
    if enemy then
      me.memory.last_seen = enemy.position
      return "chase", "it sees an enemy"
    end
  end,

  start = "watch",
  states = {
    watch = {
      steer = blend {
        gaze { sweep = 70, period = 6 },
        -- It goes back to where a chase began.
        priority {
          go_to { post, within = 12, nearest = true },
          stop(),
        },
      },
      think = function(me)
        if me.arrived then me.memory.post = nil end
        if route(me) then
          return "patrol", "it is on its rounds"
        end
      end,
    },
    patrol = {
      enter = function(me) me.memory.post = nil end,
      steer = follow_path {
        route, looped = true, reach = 20,
      },
      think = function(me)
        if not route(me) then
          return "watch", "it has no path to walk"
        end
      end,
    },
    chase = {
      body = { max_speed = param "run" },
      senses = { fov = 360 },
      look = { color = "#f0655a" },
      enter = function(me)
        me.memory.post = me.memory.post or me.position
      end,
      steer = go_to {
        last_seen, within = 28, nearest = true,
      },
      think = function(me)
        if me.state_time > 1 then
          return "search", "it lost sight of the enemy"
        end
      end,
    },
    search = {
      look = { color = "#f2cc60" },
      steer = search { last_seen, radius = 80 },
      think = function(me)
        if me.state_time > me.params.patience then
          if route(me) then
            return "patrol", "it gave up"
          end
          return "watch", "it gave up"
        end
      end,
    },
  },
}
