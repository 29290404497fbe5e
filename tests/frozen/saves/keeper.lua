local Purse = {}
Purse.__index = Purse
function Purse:worth() return self.coins end

local HUNT = {}

local function counter()
  local count = 0
  return function()
    count = count + 1
    return count
  end
end

return agent {
  memory = { purse = setmetatable({ coins = 0 }, Purse) },
  steer = wander(),

  enter = function(me)
    local bytes = buffer.create(1)
    buffer.writeu8(bytes, 0, 200)
    me.memory.count = counter()
    me.memory.things = { [HUNT] = me, [true] = bytes, [0.5] = vec(1, 2), floor = math.floor, whole = me.memory }
    me:send("letter", { to = me, delay = 0.75, data = { mode = HUNT, purse = setmetatable({ coins = 7 }, Purse) } })
  end,

  on = {
    letter = function(me, letter) me.memory.has_read = letter.data.mode == HUNT and letter.data.purse:worth() == 7 end,
  },

  think = function(me)
    local memory, things = me.memory, me.memory.things
    memory.purse.coins = memory.purse.coins + 2
    world:expect(memory.count() == world.tick + 1 and memory.purse:worth() == 2 * (world.tick + 1), "it keeps count")
    world:expect(things[HUNT] == me and things.whole == memory and things.floor == math.floor, "each is itself")
    world:expect(buffer.readu8(things[true], 0) == 200 and things[0.5] == vec(1, 2), "its values are whole")
  end,
}
