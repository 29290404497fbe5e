//! The Rust API, in Godot's types.

use ethogram::{AgentId, Event, LogEntry, Simulation, Spawn};
use godot::prelude::*;

use crate::level::{EthogramLevel, shape};
use crate::loading::{Result, start};
use crate::variants::{data, dictionary, pair, variant, vector};

/// A running scene. A method that fails pushes an error, keeps it in `error`, and returns false, 0 or nothing.
#[derive(GodotClass)]
#[class(init)]
pub struct EthogramSimulation {
    run: Option<Simulation>,
    #[var]
    error: GString,
}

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
    fn reported<T: Default>(&mut self, outcome: Result<T>) -> T {
        self.error = outcome.as_ref().err().map(|error| GString::from(&error.to_string())).unwrap_or_default();
        outcome.inspect_err(|error| godot_error!("{error}")).unwrap_or_default()
    }

    fn with<T: Default>(&mut self, work: impl FnOnce(&mut Simulation) -> Result<T>) -> T {
        let outcome = self.run.as_mut().map_or_else(|| Err("no scene has been loaded".into()), work);
        self.reported(outcome)
    }

    fn change(&mut self, work: impl FnOnce(&mut Simulation) -> Result<()>) -> bool {
        self.with(|run| work(run).map(|()| true))
    }

    /// On an error, what was running goes on.
    #[func]
    fn start(&mut self, scene: String, options: VarDictionary) -> bool {
        let outcome = start(&scene, &options).map(|run| self.run = Some(run));
        self.reported(outcome.map(|()| true))
    }

    #[func]
    fn is_running(&self) -> bool {
        self.run.is_some()
    }

    #[func]
    fn step(&mut self) {
        self.run.iter_mut().for_each(Simulation::step)
    }

    #[func]
    fn update(&mut self, seconds: f64) -> u32 {
        self.with(|run| Ok(run.update(seconds)))
    }

    #[func]
    fn restart(&mut self) {
        self.run.iter_mut().for_each(Simulation::restart)
    }

    #[func]
    fn finish(&mut self) {
        self.run.iter_mut().for_each(Simulation::finish)
    }

    #[func]
    fn get_tick(&mut self) -> i64 {
        self.with(|run| Ok(run.tick() as i64))
    }

    #[func]
    fn get_time(&mut self) -> f64 {
        self.with(|run| Ok(run.time()))
    }

    #[func]
    fn get_tick_rate(&mut self) -> f64 {
        self.with(|run| Ok(run.tick_rate()))
    }

    #[func]
    fn get_tick_fraction(&mut self) -> f32 {
        self.with(|run| Ok(run.tick_fraction()))
    }

    #[func]
    fn get_size(&mut self) -> Vector2 {
        self.with(|run| Ok(vector(run.size())))
    }

    #[func]
    fn get_hash(&mut self) -> String {
        self.with(|run| Ok(format!("{:016x}", run.hash())))
    }

    #[func]
    fn get_measures(&mut self) -> VarDictionary {
        self.with(|run| Ok(dictionary(run.measures().map(|(name, value)| (name, value.to_variant())))))
    }

    /// As signals of `EthogramWorld`. It passes the log on to Godot's.
    #[func]
    fn take_events(&mut self) -> Array<VarArray> {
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
    fn get_ids(&mut self, kind: String) -> PackedInt32Array {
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
    fn get_transforms(&mut self, kind: String, fraction: f32) -> PackedFloat32Array {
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
    fn get_agent(&mut self, id: u32) -> VarDictionary {
        self.with(|run| {
            let Some(agent) = run.agent(AgentId(id)) else { return Ok(VarDictionary::new()) };
            let (text, point) =
                (|text: Option<&str>| text.unwrap_or("").to_variant(), |pair| vector(pair).to_variant());
            let [red, green, blue, opacity] = agent.colour();
            Ok(dictionary([
                ("kind", text(Some(agent.kind()))),
                ("name", text(agent.name())),
                ("state", text(agent.state())),
                ("speech", text(agent.speech())),
                ("position", point(agent.position())),
                ("velocity", point(agent.velocity())),
                ("wanted_velocity", point(agent.wanted_velocity())),
                ("heading", point(agent.heading())),
                ("radius", agent.radius().to_variant()),
                ("color", Color::from_rgba8(red, green, blue, opacity).to_variant()),
            ]))
        })
    }

    /// 0 if nobody has this name.
    #[func]
    fn find(&mut self, name: String) -> u32 {
        self.with(|run| Ok(run.find(&name).map_or(0, |agent| agent.id().0)))
    }

    #[func]
    fn spawn(&mut self, kind: String, options: Variant) -> u32 {
        self.with(|run| Ok(run.spawn(Spawn::new(&kind).with(data(&options)?)?)?.0))
    }

    #[func]
    fn remove(&mut self, id: u32) -> bool {
        self.change(|run| Ok(run.remove(AgentId(id))?))
    }

    #[func]
    fn place(&mut self, id: u32, at: Vector2) -> bool {
        self.change(|run| Ok(run.place(AgentId(id), pair(at))?))
    }

    #[func]
    fn drive(&mut self, id: u32, velocity: Vector2) -> bool {
        self.change(|run| Ok(run.drive(AgentId(id), pair(velocity))?))
    }

    #[func]
    fn move_body(&mut self, id: u32, at: Vector2, velocity: Vector2, facing: Vector2) -> bool {
        self.change(|run| Ok(run.move_body(AgentId(id), pair(at), pair(velocity), Some(pair(facing)))?))
    }

    #[func]
    fn release(&mut self, id: u32) -> bool {
        self.change(|run| Ok(run.release(AgentId(id))?))
    }

    #[func]
    fn get_param(&mut self, id: u32, name: String) -> Variant {
        self.with(|run| {
            let value = run.agent(AgentId(id)).and_then(|agent| agent.param(&name));
            Ok(variant(&value.ok_or_else(|| format!("there is no agent {id} with a param `{name}`"))?))
        })
    }

    #[func]
    fn set_param(&mut self, id: u32, name: String, value: Variant) -> bool {
        self.change(|run| Ok(run.set_param(AgentId(id), &name, data(&value)?)?))
    }

    #[func]
    fn set_kind_param(&mut self, kind: String, name: String, value: Variant) -> bool {
        self.change(|run| Ok(run.set(&kind, &name, data(&value)?)?))
    }

    #[func]
    fn get_memory(&mut self, id: u32, key: String) -> Variant {
        self.with(|run| {
            Ok(variant(&run.agent(AgentId(id)).ok_or_else(|| format!("there is no agent {id}"))?.memory(&key)))
        })
    }

    #[func]
    fn set_memory(&mut self, id: u32, key: String, value: Variant) -> bool {
        self.change(|run| Ok(run.set_memory(AgentId(id), &key, data(&value)?)?))
    }

    #[func]
    fn send(&mut self, id: u32, name: String, value: Variant) -> bool {
        self.change(|run| Ok(run.send(AgentId(id), &name, data(&value)?)?))
    }

    #[func]
    fn broadcast(&mut self, to: String, name: String, value: Variant) -> bool {
        self.change(|run| Ok(run.broadcast(&to, &name, data(&value)?)?))
    }

    #[func]
    fn set_key(&mut self, name: String, is_held: bool) -> bool {
        self.change(|run| Ok(run.set_key(&name, is_held)?))
    }

    #[func]
    fn set_stick(&mut self, stick: Vector2) -> bool {
        self.change(|run| Ok(run.set_stick(pair(stick))?))
    }

    /// `Vector2.INF` is nowhere.
    #[func]
    fn set_mouse(&mut self, at: Vector2) {
        self.run.iter_mut().for_each(|run| run.set_mouse(Some(pair(at))))
    }

    #[func]
    fn set_level(&mut self, level: Gd<EthogramLevel>) -> bool {
        self.change(|run| Ok(run.set_level(level.bind().level.clone())?))
    }

    /// With no points it takes it away.
    #[func]
    fn set_obstacle(&mut self, name: String, points: PackedVector2Array) -> bool {
        self.change(|run| Ok(run.set_obstacle(&name, (!points.is_empty()).then(|| shape(&points)))?))
    }

    #[func]
    fn set_door(&mut self, name: String, is_open: bool) -> bool {
        self.change(|run| Ok(run.set_door(&name, is_open)?))
    }

    #[func]
    fn get_doors(&mut self) -> VarDictionary {
        self.with(|run| Ok(dictionary(run.doors().map(|(name, is_open)| (name, is_open.to_variant())))))
    }

    #[func]
    fn poll_reload(&mut self) -> bool {
        self.with(|run| Ok(run.poll_reload()))
    }

    #[func]
    fn reload(&mut self) -> bool {
        self.change(|run| Ok(run.reload()?))
    }

    #[func]
    fn set_file(&mut self, path: String, bytes: PackedByteArray) -> bool {
        self.change(|run| Ok(run.set_file(path, Some(bytes.to_vec()))?))
    }

    #[func]
    fn save(&mut self) -> PackedByteArray {
        self.with(|run| Ok(run.save()?.into()))
    }

    #[func]
    fn start_recording(&mut self) -> bool {
        self.change(|run| Ok(run.start_recording()?))
    }

    #[func]
    fn stop_recording(&mut self) {
        self.run.iter_mut().for_each(Simulation::stop_recording)
    }

    #[func]
    fn get_replay(&mut self) -> PackedByteArray {
        self.with(|run| Ok(run.replay()?.into()))
    }
}
