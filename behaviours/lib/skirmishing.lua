-- The rules of a skirmish, and what a fighter can tell of one. behaviours/fighter.lua decides what to do.

local war = { RANGE = 170, red = "#f0655a", blue = "#62b0f5" }

-- Every enemy that it knows of, and where the nearest was.
function war.foes(me) return me:known(me.params.foe) end

function war.foe(me)
  local nearest
  for _, it in ipairs(war.foes(me)) do
    if not nearest or me:distance(it.position) < me:distance(nearest) then nearest = it.position end
  end
  return nearest
end

function war.target(me) return me:nearest(me.params.foe, war.RANGE) end

function war.is_hidden(me)
  for _, it in ipairs(war.foes(me)) do
    if world:can_see(it.position, me.position) then return false end
  end
  return true
end

local function own_side(me) return me.params.foe == "red" and "blue" or "red" end

function war.far_side(me) return world:marker(me.params.foe .. " camp") end

-- A preference: 1 for a place that is square to the line from the enemy to the fighter's own camp, and more behind.
function war.to_the_side(me, place)
  local foe = war.foe(me)
  return 1 - 0.6 * world:offset(foe, place):unit():dot(world:offset(foe, world:marker(own_side(me) .. " camp")):unit())
end

-- Some nodes in order, with their name over the fighter's head.
function war.doing(name, ...)
  return sequence { action(function(me) me.label = name end), ... }
end

local function fire(me)
  local target = war.target(me)
  if not target or me.memory.shots == 0 then return end
  local is_hit = math.random() < 0.6
  me.memory.shots = me.memory.shots - 1
  draw.line(me.position, target.position + vec(is_hit and 0 or 12, 0):rotate(math.random(360)), { color = "#fff6e0" })
  me:send("attack", { to = "director", data = me.label })
  if is_hit then me:send("hit", { to = target, data = 1 }) end
end

function war.volley(shots)
  return parallel { face(war.foe), repeated { shots, sequence { wait(0.25), action(fire) } }, needs = "any" }
end

function war.club(me)
  me:send("attack", { to = "director", data = "club" })
  me:send("hit", { to = me:nearest(me.params.foe), data = 3 })
end

function war.reload(me) me.memory.shots = 4 end

function war.suffer(me, blow)
  me.memory.wounds = me.memory.wounds + blow.data
  if me.memory.wounds >= me.params.health then return "down", "it was hit once too often" end
end

function war.heal(me)
  me.memory.wounds = 0
  return "fight", "it is patched up"
end

-- One that is down is nobody's enemy.
function war.fall(me)
  me.label = nil
  me:untag(own_side(me))
end

function war.rise(me)
  me:tag(own_side(me))
  me:place(world:marker(own_side(me) .. " camp") + vec(0, math.random(-60, 60)))
  war.reload(me)
  return war.heal(me), "it is back"
end

return war
