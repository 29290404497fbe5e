local function aim(me) return me:intercept("quarry", 300) end

local function strike(me)
  local victim = me:nearest "quarry"
  if not victim or me:rank(victim) > 2 then return end
  victim:push(me:offset(victim):unit() * 260)
  victim.speed_scale = 0.7
  victim.bar = math.min(1, me.position:distance(victim.position) / 200)
end

return agent {
  body = { max_speed = 80, smooth = 0.2, rest_speed = 4, turn_rate = 360 },
  senses = { sight = 600 },
  tree = sequence {
    timeout { 1, priority { separate { radius = 30, fade = 10 }, go_to { "quarry", within = 150 }, hold = 0.3 } },
    face { aim, within = 10 },
    action(strike),
  },
}
