std = "lua52"
max_line_length = 120
read_globals = {
  "agent", "director", "param", "vec", "world", "draw", "curve", "game", "buffer", "noise", "map_range",
  "seek", "flee", "arrive", "pursue", "evade", "escape", "stop", "cruise", "controlled",
  "wander", "wander_normal", "wander_noise", "wander_brownian",
  "follow_path", "follow_flow", "follow_scent", "go_to", "avoid_obstacles", "avoid_by_feelers", "contain",
  "interpose", "hide", "search", "orbit", "face", "gaze", "match_velocity",
  "separate", "align", "cohere", "follow_leader", "formation", "queue", "avoid_agents",
  "blend", "priority", "budget", "when", "context", "orca",
  "sequence", "selector", "parallel", "random_choice", "invert", "repeated", "cooldown", "timeout", "wait",
  "condition", "action", "steer_until", "plan", "receive", "ensure", "say",
  "best", "around", "every", "hidden_from", "in_sight_of", "within", "inside", "near", "far_from", "short_way",
  table = { fields = { "freeze" } },
}
files["engines/love"] = { std = "luajit+love" }
