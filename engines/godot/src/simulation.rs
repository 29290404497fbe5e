//! The Rust API, in Godot's types.

use std::cell::{Cell, RefCell};

use ethogram::{AgentId, Event, Loader, LogEntry, Simulation, Snapshot, Spawn};
use godot::prelude::*;

use crate::dictionaries::{agent, manifest, overlay};
use crate::level::{EthogramLevel, shape};
use crate::loading::{Result, start};
use crate::resident::stay_loaded;
use crate::variants::{data, dictionary, pair, variant, vector};

/// A running scene. A method that fails pushes an error, keeps it in `error`, and returns false, 0 or nothing.
#[derive(GodotClass)]
#[class(init)]
pub struct EthogramSimulation {
    /// Godot's own borrow of an object would panic if a game's function used the simulation that is calling it.
    run: RefCell<Option<Simulation>>,
    last_error: RefCell<GString>,
    jumps: Cell<i64>,
    #[var(get = get_error, set = set_error)]
    error: PhantomVar<GString>,
}

/// A moment of one simulation, in memory.
#[derive(GodotClass)]
#[class(no_init)]
pub struct EthogramSnapshot {
    snapshot: Snapshot,
}

const REENTRY: &str = "a game's function cannot use the simulation that is calling it; have the script pass it what it \
                       needs, such as `me.position`, or use `call_deferred`";

/// A signal's name, and then its arguments.
fn signal(event: Event) -> Option<VarArray> {
    Some(match event {
        Event::Spawned { agent, kind } => varray!["agent_spawned", agent.0, &kind.to_variant()],
        Event::Removed(agent) => varray!["agent_removed", agent.0],
        Event::Entered { agent, state } => varray!["state_entered", agent.0, &state.to_variant()],
        Event::Door { name, is_open } => varray!["door_moved", &name.to_variant(), is_open],
        Event::Ended(outcome) => varray!["ended", outcome.is_win, &outcome.message.to_variant()],
        Event::Restarted => varray!["restarted"],
        _ => return None,
    })
}

#[godot_api]
impl EthogramSimulation {
    fn reported<T: Default>(&self, outcome: Result<T>) -> T {
        self.set_error(outcome.as_ref().err().map(|error| GString::from(&error.to_string())).unwrap_or_default());
        outcome.inspect_err(|error| godot_error!("{error}")).unwrap_or_default()
    }

    fn with<T: Default>(&self, work: impl FnOnce(&mut Simulation) -> Result<T>) -> T {
        let outcome = match self.run.try_borrow_mut() {
            Ok(mut run) => run.as_mut().map_or_else(|| Err("no scene has been loaded".into()), work),
            Err(_) => Err(REENTRY.into()),
        };
        self.reported(outcome)
    }

    /// With no scene it does nothing.
    fn if_running(&self, work: impl FnOnce(&mut Simulation)) {
        match self.run.try_borrow_mut() {
            Ok(mut run) => run.as_mut().map_or((), work),
            Err(_) => self.reported(Err(REENTRY.into())),
        }
    }

    fn jump(&self) {
        self.jumps.set(self.jumps.get() + 1);
    }

    #[func]
    fn get_error(&self) -> GString {
        self.last_error.borrow().clone()
    }

    #[func]
    fn set_error(&self, error: GString) {
        self.last_error.replace(error);
    }

    fn change(&self, work: impl FnOnce(&mut Simulation) -> Result<()>) -> bool {
        self.with(|run| work(run).map(|()| true))
    }

    /// On an error, what was running goes on.
    #[func]
    fn start(&self, scene: String, options: VarDictionary) -> bool {
        let Ok(mut running) = self.run.try_borrow_mut() else { return self.reported(Err(REENTRY.into())) };
        let outcome = start(&scene, &options).map(|run| *running = Some(run));
        self.reported(outcome.inspect(|()| self.jump()).map(|()| true))
    }

    #[func]
    fn is_running(&self) -> bool {
        self.run.try_borrow().map_or(true, |run| run.is_some())
    }

    /// How many times the game has started, restarted or restored it. After each, every agent may be somewhere else.
    #[func]
    fn get_jumps(&self) -> i64 {
        self.jumps.get()
    }

    /// The `files` and `kinds` that a scene on disk may come to use, and any `error`.
    #[func]
    fn describe(scene: String) -> VarDictionary {
        stay_loaded();
        manifest(&Loader::file(scene).manifest())
    }

    #[func]
    fn step(&self) {
        self.if_running(Simulation::step)
    }

    #[func]
    fn update(&self, seconds: f64) -> u32 {
        self.with(|run| Ok(run.update(seconds)))
    }

    #[func]
    fn restart(&self) {
        self.if_running(|run| {
            run.restart();
            self.jump()
        })
    }

    #[func]
    fn finish(&self) {
        self.if_running(Simulation::finish)
    }

    #[func]
    fn get_tick(&self) -> i64 {
        self.with(|run| Ok(run.tick() as i64))
    }

    #[func]
    fn get_time(&self) -> f64 {
        self.with(|run| Ok(run.time()))
    }

    #[func]
    fn get_tick_rate(&self) -> f64 {
        self.with(|run| Ok(run.tick_rate()))
    }

    #[func]
    fn get_tick_fraction(&self) -> f32 {
        self.with(|run| Ok(run.tick_fraction()))
    }

    #[func]
    fn get_size(&self) -> Vector2 {
        self.with(|run| Ok(vector(run.size())))
    }

    #[func]
    fn get_hash(&self) -> String {
        self.with(|run| Ok(format!("{:016x}", run.hash())))
    }

    #[func]
    fn get_measures(&self) -> VarDictionary {
        self.with(|run| Ok(dictionary(run.measures().map(|(name, value)| (name, value.to_variant())))))
    }

    /// As signals of `EthogramWorld`. It passes the log on to Godot's.
    #[func]
    fn take_events(&self) -> Array<VarArray> {
        self.with(|run| {
            for entry in run.take_log() {
                match &entry {
                    LogEntry::Problem(problem) if problem.is_error() => godot_error!("{entry}"),
                    LogEntry::Problem(_) => godot_warn!("{entry}"),
                    _ => godot_print!("{entry}"),
                }
            }
            let (events, messages) = (run.take_events(), run.take_messages());
            let messages = messages.iter().map(|it| {
                varray!["message_received", &it.name.to_variant(), &variant(&it.data), it.from.map_or(0, |id| id.0)]
            });
            Ok(events.into_iter().filter_map(signal).chain(messages).collect())
        })
    }

    /// Of one kind, or with "" of all, in order.
    #[func]
    fn get_ids(&self, kind: String) -> PackedInt32Array {
        self.with(|run| {
            Ok(run
                .agents()
                .filter(|agent| kind.is_empty() || agent.kind() == kind)
                .map(|agent| agent.id().0 as i32)
                .collect())
        })
    }

    /// Of the same agents, as the buffer of a 2D `MultiMesh`.
    #[func]
    fn get_transforms(&self, kind: String, fraction: f32) -> PackedFloat32Array {
        self.with(|run| {
            let mut buffer = PackedFloat32Array::new();
            buffer.resize(8 * run.agents().len());
            let poses =
                run.poses(fraction).zip(run.agents()).filter(|(_, agent)| kind.is_empty() || agent.kind() == kind);
            let mut count = 0;
            for (rows, (pose, _)) in buffer.as_mut_slice().as_chunks_mut().0.iter_mut().zip(poses) {
                let ([x, y], [cosine, sine]) = (pose.position, pose.heading);
                (*rows, count) = ([cosine, -sine, 0.0, x, sine, cosine, 0.0, y], count + 8);
            }
            buffer.resize(count);
            Ok(buffer)
        })
    }

    /// It is empty for one that has gone.
    #[func]
    fn get_agent(&self, id: u32) -> VarDictionary {
        self.with(|run| Ok(run.agent(AgentId(id)).map(agent).unwrap_or_default()))
    }

    /// The corners of the path that an agent is following.
    #[func]
    fn get_path(&self, id: u32) -> PackedVector2Array {
        self.with(|run| Ok(run.path(AgentId(id))?.into_iter().map(vector).collect()))
    }

    /// Of one agent, or with 0 of everyone: `lines` as pairs of points, their `colors`, and `texts`.
    #[func]
    fn get_overlay(&self, id: u32) -> VarDictionary {
        self.with(|run| Ok(overlay(&run.overlay((id != 0).then_some(AgentId(id))))))
    }

    #[func]
    fn explain(&self, id: u32) -> String {
        self.with(|run| Ok(run.explain(AgentId(id))?))
    }

    /// 0 if nobody has this name.
    #[func]
    fn find(&self, name: String) -> u32 {
        self.with(|run| Ok(run.find(&name).map_or(0, |agent| agent.id().0)))
    }

    #[func]
    fn spawn(&self, kind: String, options: Variant) -> u32 {
        self.with(|run| Ok(run.spawn(Spawn::new(&kind).with(data(&options)?)?)?.0))
    }

    #[func]
    fn remove(&self, id: u32) -> bool {
        self.change(|run| Ok(run.remove(AgentId(id))?))
    }

    /// Removes an agent, and gives it as bytes for `put`.
    #[func]
    fn take(&self, id: u32) -> PackedByteArray {
        self.with(|run| Ok(run.take(AgentId(id))?.into()))
    }

    #[func]
    fn put(&self, bytes: PackedByteArray, options: Variant) -> u32 {
        self.with(|run| Ok(run.spawn(Spawn::taken(bytes.as_slice())?.with(data(&options)?)?)?.0))
    }

    #[func]
    fn place(&self, id: u32, at: Vector2) -> bool {
        self.change(|run| Ok(run.place(AgentId(id), pair(at))?))
    }

    #[func]
    fn drive(&self, id: u32, velocity: Vector2) -> bool {
        self.change(|run| Ok(run.drive(AgentId(id), pair(velocity))?))
    }

    #[func]
    fn move_body(&self, id: u32, at: Vector2, velocity: Vector2, facing: Vector2) -> bool {
        self.change(|run| Ok(run.move_body(AgentId(id), pair(at), pair(velocity), Some(pair(facing)))?))
    }

    #[func]
    fn release(&self, id: u32) -> bool {
        self.change(|run| Ok(run.release(AgentId(id))?))
    }

    #[func]
    fn get_param(&self, id: u32, name: String) -> Variant {
        self.with(|run| {
            let value = run.agent(AgentId(id)).and_then(|agent| agent.param(&name));
            Ok(variant(&value.ok_or_else(|| format!("there is no agent {id} with a param `{name}`"))?))
        })
    }

    #[func]
    fn set_param(&self, id: u32, name: String, value: Variant) -> bool {
        self.change(|run| Ok(run.set_param(AgentId(id), &name, data(&value)?)?))
    }

    #[func]
    fn set_kind_param(&self, kind: String, name: String, value: Variant) -> bool {
        self.change(|run| Ok(run.set(&kind, &name, data(&value)?)?))
    }

    #[func]
    fn get_memory(&self, id: u32, key: String) -> Variant {
        self.with(|run| {
            Ok(variant(&run.agent(AgentId(id)).ok_or_else(|| format!("there is no agent {id}"))?.memory(&key)))
        })
    }

    #[func]
    fn set_memory(&self, id: u32, key: String, value: Variant) -> bool {
        self.change(|run| Ok(run.set_memory(AgentId(id), &key, data(&value)?)?))
    }

    #[func]
    fn send(&self, id: u32, name: String, value: Variant) -> bool {
        self.change(|run| Ok(run.send(AgentId(id), &name, data(&value)?)?))
    }

    #[func]
    fn broadcast(&self, to: String, name: String, value: Variant) -> bool {
        self.change(|run| Ok(run.broadcast(&to, &name, data(&value)?)?))
    }

    #[func]
    fn set_key(&self, name: String, is_held: bool) -> bool {
        self.change(|run| Ok(run.set_key(&name, is_held)?))
    }

    #[func]
    fn set_stick(&self, stick: Vector2) -> bool {
        self.change(|run| Ok(run.set_stick(pair(stick))?))
    }

    /// `Vector2.INF` is nowhere.
    #[func]
    fn set_mouse(&self, at: Vector2) {
        self.if_running(|run| run.set_mouse(Some(pair(at))))
    }

    #[func]
    fn set_level(&self, level: Gd<EthogramLevel>) -> bool {
        self.change(|run| Ok(run.set_level(level.bind().level.clone())?))
    }

    /// With no points it takes it away.
    #[func]
    fn set_obstacle(&self, name: String, points: PackedVector2Array) -> bool {
        self.change(|run| Ok(run.set_obstacle(&name, (!points.is_empty()).then(|| shape(&points)))?))
    }

    #[func]
    fn set_door(&self, name: String, is_open: bool) -> bool {
        self.change(|run| Ok(run.set_door(&name, is_open)?))
    }

    #[func]
    fn get_doors(&self) -> VarDictionary {
        self.with(|run| Ok(dictionary(run.doors().map(|(name, is_open)| (name, is_open.to_variant())))))
    }

    #[func]
    fn poll_reload(&self) -> bool {
        self.with(|run| Ok(run.poll_reload()))
    }

    #[func]
    fn reload(&self) -> bool {
        self.change(|run| Ok(run.reload()?))
    }

    #[func]
    fn set_file(&self, path: String, bytes: PackedByteArray) -> bool {
        self.change(|run| Ok(run.set_file(path, Some(bytes.to_vec()))?))
    }

    #[func]
    fn save(&self) -> PackedByteArray {
        self.with(|run| Ok(run.save()?.into()))
    }

    #[func]
    fn snapshot(&self) -> Option<Gd<EthogramSnapshot>> {
        self.with(|run| Ok(Some(Gd::from_object(EthogramSnapshot { snapshot: run.snapshot() }))))
    }

    #[func]
    fn restore(&self, snapshot: Option<Gd<EthogramSnapshot>>) -> bool {
        self.change(|run| {
            run.restore(&snapshot.ok_or("the snapshot is null")?.bind().snapshot)?;
            self.jump();
            Ok(())
        })
    }

    #[func]
    fn start_recording(&self) -> bool {
        self.change(|run| Ok(run.start_recording()?))
    }

    #[func]
    fn stop_recording(&self) {
        self.if_running(Simulation::stop_recording)
    }

    #[func]
    fn get_replay(&self) -> PackedByteArray {
        self.with(|run| Ok(run.replay()?.into()))
    }
}
