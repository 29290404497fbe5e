return agent {
  body = { smooth = 0.1 },
  steer = blend { escape { "brawler", within = 140 }, separate { radius = 24, fade = 12 } },
}
