//! `ethogram sweep`.

use crate::support::*;

fn project() -> Folder {
    let script = "return agent { params = { x = 1, mood = 'calm' }, steer = wander { jitter = param 'x' },\nthink = \
                  function(me) assert(me.params.mood ~= 'cross', 'too cross') world:record('y', me.position.y) \
                  world:record('twice', 2 * me.params.x) end }";
    Folder::with(&[("s.ron", r#"(seconds: 0.5, agents: [(kind: "a")])"#), ("a.lua", script)])
}

#[test]
fn rows_come_in_a_fixed_order_and_equal_single_runs() {
    let folder = project();
    folder.run("sweep s.ron --vary a.x=0..0.3:4 --vary a.mood=calm,glad --seeds 2 --out x.csv --plot x.svg", 0);
    let csv = folder.read("x.csv");
    let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!((rows[0].join(","), rows.len()), ("a.x,a.mood,seed,twice,y,error".into(), 17));
    assert_eq!(
        [&rows[1][..4], &rows[2][..4], &rows[3][..4], &rows[5][..4]].map(|row| row.join(" ")),
        ["0 calm 1 0", "0 calm 2 0", "0 glad 1 0", "0.1 calm 1 0.2"]
    );
    assert!(
        folder
            .run("sim s.ron --json --seed 2 --set a.x=0.3 --set a.mood=glad", 0)
            .0
            .contains(&format!("\"y\":{}", rows[16][4]))
    );
    assert!(folder.read("x.svg").contains("a.mood = glad") && !folder.path("x.csv.part").exists());
}

#[test]
fn a_failed_run_is_a_row_that_says_so() {
    let (csv, _) = project().run("sweep s.ron --vary a.mood=cross,calm --vary a.x=1,-1", 1);
    let errors: Vec<bool> = csv.lines().skip(1).map(|row| row.contains("failed: ")).collect();
    assert!(errors == [true, true, false, true] && csv.contains("a.lua:2: too cross"), "{csv}");
}

const SWEEP: &str = "sweep s.ron --vary a.x=10..50:5 --seeds 2";

fn assert_shards_add_up(folder: &Folder) {
    let (whole, shards) = (folder.run(SWEEP, 0).0, [1, 2, 3].map(|nth| folder.read(&format!("{nth}.csv"))));
    let mut rows: Vec<&str> = shards.iter().flat_map(|shard| shard.lines().skip(1)).collect();
    rows.sort_unstable();
    assert_eq!(rows, whole.lines().skip(1).collect::<Vec<_>>());
}

#[test]
fn shards_add_up_to_the_whole() {
    let folder = project();
    (1..=3).for_each(|nth| drop(folder.run(&format!("{SWEEP} --shard {nth}/3 --out {nth}.csv"), 0)));
    assert_shards_add_up(&folder);
}

#[test]
#[ignore = "needs GNU parallel"]
fn shards_add_up_under_gnu_parallel() {
    let (folder, mut parallel) = (project(), std::process::Command::new("parallel"));
    parallel
        .arg(env!("CARGO_BIN_EXE_ethogram"))
        .args(format!("{SWEEP} --shard {{}}/3 --out {{}}.csv ::: 1 2 3").split(' '));
    assert!(parallel.current_dir(folder.path("")).status().unwrap().success());
    assert_shards_add_up(&folder);
}

#[cfg(unix)]
#[test]
fn an_interrupted_sweep_keeps_its_rows_and_resumes() {
    let (folder, sweep) = (project(), "sweep s.ron --vary a.x=10..50:5 --seeds 20 --ticks 10000 --threads 1");
    let mut running =
        Running(folder.command(&format!("{sweep} --out x.csv")).stderr(std::process::Stdio::null()).spawn().unwrap());
    eventually("a first row", || folder.path("x.csv").exists());
    assert_eq!(running.interrupt(), Some(130));
    let kept = folder.read("x.csv").lines().count() - 1;
    assert!((1..100).contains(&kept));
    assert!(folder.run(&format!("{sweep} --out x.csv"), 0).1.contains(&format!("resuming: {kept} run")));
    assert_eq!(folder.read("x.csv"), folder.run(sweep, 0).0);
}

#[test]
fn vecs_stay_whole_a_range_meets_zero_and_no_column_is_repeated() {
    let script = "return agent { params = { x = 1, home = vec() }, think = function(me) world:record('seed', me.params.home.y) world:record('error', 1) end }";
    let folder = Folder::with(&[("s.ron", r#"(seconds: 0.1, agents: [(kind: "a")])"#), ("a.lua", script)]);
    let csv = folder.run("sweep s.ron --vary a.home=vec(1,2),vec(3,4) --vary a.x=-0.1..0.2:4", 0).0;
    let rows: Vec<&str> = csv.lines().collect();
    assert_eq!((rows[0], rows.len()), ("a.home,a.x,seed,measure.error,measure.seed,error", 9));
    assert_eq!([rows[2], rows[7]], ["\"vec(1,2)\",0,0,1,2,", "\"vec(3,4)\",0.1,0,1,4,"]);
}
