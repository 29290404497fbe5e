//! Determinism tests: the same run with every instruction set, and with scripts interpreted or as machine code.

use fearless_simd::Level;

use crate::simulation::{Data, Loader, Simulation};

const SCENE: &str = r#"(obstacles: [Circle(at: (300, 300), radius: 60), Wall(from: (700, 99), to: (800, 500))],
    agents: [(kind: "a", count: 600), (kind: "bird", count: 300), (kind: "sums", count: 20),
        (kind: "b", count: 90, area: Circle(at: (400, 300), radius: 120))])"#;

/// Every bit of each result reaches `bits`, and the last of them steer.
const SUMS: &str = r#"
local scratch = buffer.create(8)
return agent { memory = { bits = 0 }, steer = function(me)
  local x, y, t = math.random() * 20 - 10, math.random() * 3 + 0.1, math.random()
  local v = (me.position * t + me.velocity / y - vec(x, y) / vec(y, 3)):rotate(x)
  local results = { x * y + t, x * y - t * y, x % y, x // y, y ^ x, y ^ 0.5, y ^ 2, y ^ 3, v.x, v.y, v:length(),
    v:dot(me.position), v:angle(), math.lerp(x, y, t), math.map(x, -10, 10, y, t), math.sqrt(y), math.sin(x),
    math.cos(x), math.tan(x), math.asin(t), math.acos(t), math.atan(x), math.atan2(x, y), math.sinh(x), math.cosh(x),
    math.tanh(x), math.exp(x), math.log(y), math.log(y, 3), math.log10(y), math.pow(y, x), math.fmod(x, y),
    math.rad(x), math.deg(x), math.round(x), math.floor(x), math.ceil(x), math.clamp(x, t, 2), math.ldexp(x, 3),
    math.min(x, y), math.max(x, y), math.noise(x, y, t), noise(x, y, t), map_range(x, -10, 10, y, t) }
  for _, result in ipairs(results) do
    buffer.writef64(scratch, 0, result)
    me.memory.bits = bit32.bxor(bit32.lrotate(me.memory.bits, 5), buffer.readu32(scratch, 0), buffer.readu32(scratch, 4))
  end
  return vec(me.memory.bits % 64 - 32, x)
end }"#;

fn load(scene: &str, sums: &str, is_native: bool) -> Simulation {
    let flocker = "return agent { senses = { sight = 60 }, steer = blend { separate(), align(), cohere 'a' } }";
    let watcher =
        "return agent { body = { solid = true }, senses = { sight = 90, fov = 200, recall = 1 }, memory = { bits = 0 },
        steer = orca { context { pursue 'a', avoid_obstacles() } },
        on = { see = function(me, it) me.memory.bits = (me.memory.bits * 31 + it.from_id) % 2 ^ 30 end } }";
    let files = [("s.ron", scene), ("a.lua", flocker), ("b.lua", watcher), ("sums.lua", sums)];
    let mut simulation = Loader::memory("s.ron", files).load().unwrap();
    simulation.run.program.library.machine.is_native.set(is_native);
    simulation.restart();
    simulation
}

#[test]
fn the_run_is_the_same_with_every_instruction_set_and_with_native_code_on_and_off() {
    let run = |level: Level, is_native: bool| {
        let mut simulation = load(SCENE, SUMS, is_native);
        (simulation.run.index.simd, simulation.run.scratch.contacts.simd) = (level, Some(level));
        (0..90).for_each(|_| simulation.step());
        assert_eq!(simulation.problems().count(), 0);
        simulation.state_digest()
    };
    let (best, mut levels) = (Level::new(), vec![Level::baseline(), Level::fallback()]);
    #[cfg(target_arch = "x86_64")]
    levels.extend(best.as_sse4_2().map(Level::Sse4_2).into_iter().chain(best.as_avx2().map(Level::Avx2)));
    let expected = run(best, true);
    for (level, is_native) in levels.into_iter().flat_map(|level| [(level, true), (level, false)]) {
        assert!(run(level, is_native) == expected, "{level:?}, native code {is_native}");
    }
}

#[test]
fn a_product_is_rounded_before_it_is_added() {
    let (from, to, share) = (0.1_f64, 0.7, 0.35);
    let mut shares = (1..100).map(|nth| share + f64::from(nth) / 256.0);
    let share = shares.find(|&share| (to - from).mul_add(share, from) != from + (to - from) * share).unwrap();
    let script = format!(
        "return agent {{ memory = {{ {from}, {to}, {share} }}, think = function(me) local m = me.memory
           m.all = {{ math.lerp(m[1], m[2], m[3]), math.map(m[3], 0, 1, m[1], m[2]), m[1] + (m[2] - m[1]) * m[3] }} end }}"
    );
    for is_native in [true, false] {
        let mut simulation = load(r#"(agents: [(kind: "sums")])"#, &script, is_native);
        simulation.step();
        let expected = Data::List(vec![Data::Number(from + (to - from) * share); 3]);
        assert_eq!(simulation.agents().next().unwrap().memory("all"), expected);
    }
}

#[test]
fn explaining_a_guard_between_ticks_makes_it_notice_no_sooner() {
    let caught = include_bytes!("../../../scenes/heist_caught.keys");
    let load = || Loader::of(crate::files::Project::built_in("heist")).input("caught", caught).load().unwrap();
    let (mut plain, mut watched) = (load(), load());
    for tick in 0..900 {
        watched.inspect_senses().explain(2 + tick % 3);
        [&mut plain, &mut watched].into_iter().for_each(Simulation::step);
    }
    assert!(plain.outcome().is_some());
    assert_eq!((watched.state_digest(), watched.outcome()), (plain.state_digest(), plain.outcome()));
}
