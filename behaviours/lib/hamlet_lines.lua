-- Everything that is said in the hamlet. The line with the most conditions that hold is chosen.

local opinions = require "lib.opinions"
local schedules = require "lib.schedules"

local function dislikes(me, other) return opinions.of(me, other) < 0 end
local function is_morning() return schedules.between(4, 11) end
local function is_evening() return schedules.between(17, 4) end
local function is_thief(me, other) return other == me.memory.knows.thief and dislikes(me, other) end

return require "lib.talk" {
  greet = {
    "Hello, {other}!", "How goes it, {other}?", "Fine weather, {other}.",
    { "Morning, {other}!", when = is_morning },
    { "Evening, {other}!", when = is_evening },
    { "Any news, {other}?", personality = "nosy" },
    { "Still friends, {other}?", mood = "ashamed" },
    { "May I join you, {other}?", mood = "ashamed" },
  },
  reply = {
    "Good to see you, {other}.", "Can't complain.", "Busy as ever, {other}.",
    { "My back aches.", personality = "elder" },
    { "Hmph. Could be worse.", personality = "hot" },
    { "Somebody took my pie!", mood = "angry", personality = "hot" },
    { "Go away, {other}.", knows = "thief", when = is_thief },
    { "I don't talk to thieves.", knows = "thief", when = is_thief },
    { "Clear off, thief!", knows = "thief", when = is_thief, personality = "hot" },
    { "Oh, {other}. How could you?", knows = "thief", when = is_thief, personality = "mild" },
  },
  tell = {
    "{thief} stole Bess's pie!", "They say {thief} took the pie.", "Have you heard? {thief} is a thief!",
    { "I saw {thief} steal the pie!", knows = "first_hand" },
    { "{thief} took the pie. I saw him!", knows = "first_hand" },
    { "{thief} stole my best pie!", knows = "robbed" },
    { "That {thief} has eaten my pie!", knows = "robbed" },
    { "It was {thief} who took my pie!", knows = "robbed" },
    { "{thief} took your pie, {other}!", knows = "thief", when = function(_, other) return other:is "pie_maker" end },
  },
  hear = {
    "No! {thief}?", "Well, I never!",
    { "The rat!", personality = "hot" },
    { "I never liked him.", personality = "hot" },
    { "Perhaps he was hungry.", personality = "mild" },
    { "Oh dear. Poor Bess.", personality = "mild" },
    { "Wait till I tell the others!", personality = "nosy" },
    { "Just wait till I catch him!", personality = "hot", mood = "angry" },
  },
  heed = {
    "Good day, {other}.", "Yes, {other}?",
    { "Mind where you walk!", personality = "hot" },
    { "Ask {thief} about that pie.", knows = "thief" },
    { "Pie? What pie?", mood = "guilty" },
    { "I want my pie back!", personality = "hot", mood = "angry" },
  },
  snub = { "Keep away from me, {other}.", "I know what you did, {other}." },
  jeer = {
    "Shame!", "Thief!",
    { "Duck him in the well!", personality = "hot" },
    { "Go easy on him.", personality = "mild" },
  },

  baked = { "There. I'll leave it to cool." },
  robbed = { "My pie! It's gone!" },
  tempted = { "Nobody's looking..." },
  caught = { "Oh! {thief}!" },
  eat = { "Mmm. Cherry." },

  accuse = { "{other}! You stole my pie!" },
  deny = { "Me? I never touched it." },
  prove = { "You were seen. And that's cherry on your chin!" },
  confess = { "...It was a very good pie." },
  banish = { "Never come near my shop again!" },
  apologise = { "I'm sorry, {other}. I'll pay for it." },
  forgive = { "Well... see that you do." },
}
