std = "lua52"
max_line_length = 120
read_globals = {
  "agent", "director", "param", "vec", "draw", "curve", "game", "buffer", "noise", "map_range",
  "seek", "flee", "arrive", "pursue", "evade", "escape", "stop", "cruise", "controlled",
  "wander", "wander_normal", "wander_noise", "wander_brownian",
  "follow_path", "follow_flow", "follow_scent", "go_to", "avoid_obstacles", "avoid_by_feelers", "contain",
  "interpose", "hide", "search", "orbit", "face", "gaze", "match_velocity",
  "separate", "align", "cohere", "follow_leader", "formation", "queue", "avoid_agents",
  "blend", "priority", "budget", "when", "context", "orca",
  "sequence", "selector", "parallel", "random_choice", "invert", "repeated", "cooldown", "timeout", "wait",
  "condition", "action", "steer_until", "plan", "ensure", "say", "receive", "routine", "cue", "await",
  "best", "around", "every", "hidden_from", "in_sight_of", "within", "inside", "near", "far_from", "short_way",
  world = { other_fields = true, fields = { memory = { read_only = false, other_fields = true } } },
  table = { fields = { "freeze" } },
}
files["engines/love"] = { std = "luajit+love" }
