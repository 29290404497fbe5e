-- One set of actions, and three ways to use it. Only the costs and the nerve differ.
--   The brute runs in with a club.   The flanker goes round the side.   The coward shoots and ducks.
-- A fighter combines a side with one of these, as in "red brute".

local sheets = require "lib.sheets"
local war = require "lib.skirmishing"
local foe, foes, doing = war.foe, war.foes, war.doing

local cover = best { name = "spot", among = around(120), hidden_from(foes), near "me", claim = true }
local post = best { name = "spot", among = around(war.RANGE - 20, foe), in_sight_of(foe), near "me", claim = true }
local flank = best {
  name = "spot", among = around(110, foe), claim = true,
  in_sight_of(foe), invert(within(60, foes)), war.to_the_side, near("me", 0.5),
}

local fight = plan {
  facts = {
    found = foe,
    loaded = function(me) return me.memory.shots > 0 end,
    aimed = war.target,
    close = function(me) return me:nearest(me.params.foe, 20) end,
    safe = function(me) return not me.params.ducks or war.is_hidden(me) end,
    flanking = false,
    struck = false,
  },
  goal = { "struck", "safe" },
  actions = {
    scout = { gives = "found", doing("scout", timeout { 8, go_to(war.far_side) }) },
    advance = { needs = "found", gives = { "aimed", safe = false }, doing("advance", go_to(post)) },
    flank = { needs = "found", gives = { "flanking", "aimed" }, cost = param "flanking", doing("flank", go_to(flank)) },
    charge = { needs = "found", gives = "close", cost = param "charging", doing("charge", go_to(foe)) },
    duck = { gives = { "safe", aimed = false }, doing("duck", go_to(cover)) },
    reload = { needs = "safe", gives = "loaded", doing("reload", wait(1.2), action(war.reload)) },
    shoot = { needs = { "aimed", "loaded" }, gives = "struck", cost = 4, doing("shoot", war.volley(2)) },
    ambush = { needs = { "flanking", "aimed", "loaded" }, gives = "struck", doing("ambush", war.volley(4)) },
    club = { needs = "close", gives = "struck", doing("club", action(war.club), wait(0.6)) },
  },
}

local function side(own, enemy) return { foe = enemy, with = { tags = { own }, look = { color = war[own] } } } end

return agent {
  look = { sprite = sheets.person("guard", { down = sheets.LIE }), size = 12 },
  body = { max_speed = param "pace", max_force = 700, radius = 5.5, solid = true, smooth = 0.12, rest_speed = 6 },
  senses = { sight = 260, recall = 6 },
  params = {
    charging = { 9, min = 0.1, max = 20 }, flanking = { 9, min = 0.1, max = 20 }, ducks = false, foe = "fighter",
    nerve = { 0.65, min = 0, max = 1 }, health = { 10, min = 1, max = 30 }, pace = { 62, min = 20, max = 150 },
  },
  personalities = {
    red = side("red", "blue"),
    blue = side("blue", "red"),
    brute = { charging = 1, nerve = 1, health = 18, pace = 95, with = { look = { size = 16 } } },
    flanker = { flanking = 1, pace = 85, with = { look = { trail = 70 } } },
    coward = { ducks = true, nerve = 0.25, with = { look = { size = 10 } } },
  },

  crowd = true,
  memory = { wounds = 0, shots = 4 },
  on = { hit = war.suffer },
  start = "fight",
  states = {
    fight = {
      think_every = 0.1,
      tree = fight,
      think = function(me)
        if me.memory.wounds > me.params.health * me.params.nerve then return "recover", "it has lost its nerve" end
      end,
    },
    recover = {
      tree = doing("bandage", selector { go_to(cover), wait(0) }, wait(2.5), action(war.heal)),
    },
    down = {
      look = { trail = 0, layer = -1 },
      body = { solid = false },
      crowd = false,
      enter = war.fall,
      tree = sequence { wait(3), action(war.rise) },
    },
  },
}
