//! The game's side of things: everything that it asks of Ethogram.

use std::cell::Cell;
use std::rc::Rc;

use ethogram::{AgentId, Data, Diagnostic, Loader, Obstacle, Simulation, Snapshot, Spawn};

const DOG_SPEED: f32 = 190.0;

pub struct Game {
    pub field: Simulation,
    dog: AgentId,
    start: Snapshot,
    score: Rc<Cell<f64>>,
    penned: usize,
}

impl Game {
    pub fn new() -> Result<Self, Diagnostic> {
        let score = Rc::new(Cell::new(0.0));
        let total = score.clone();
        let add_to_score = move |arguments: &[Data]| {
            let [Data::Number(points)] = arguments else { return Err("`game.score` needs a number".into()) };
            total.set(total.get() + points);
            Ok(Data::Nil)
        };
        let scene = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/herding/field.ron");
        let mut field = Loader::file(scene).function("score", add_to_score).load()?;
        let dog = field.spawn(Spawn::new("dog").name("dog").at([60.0, 300.0]))?;
        Ok(Self { start: field.snapshot(), field, dog, score, penned: 0 })
    }

    fn ewes(&self) -> usize {
        self.field.agents().filter(|agent| agent.kind() == "ewe").count()
    }

    /// `stick` is from -1 to 1 on each axis.
    pub fn step(&mut self, stick: [f32; 2]) -> Result<(), Diagnostic> {
        self.field.poll_reload();
        self.field.drive(self.dog, stick.map(|part| part * DOG_SPEED / stick[0].hypot(stick[1]).max(1.0)))?;
        self.field.step();
        self.field.take_log().iter().for_each(|entry| eprintln!("{entry}"));
        let arrivals = self.field.take_messages().iter().filter(|message| message.name == "penned").count();
        self.penned += arrivals;
        if arrivals > 0 && self.penned == self.ewes() {
            let gate = Obstacle::Wall([700.0, 220.0], [700.0, 380.0]);
            self.field.set_obstacles(self.field.obstacles().into_iter().chain([gate]))?;
        }
        Ok(())
    }

    pub fn bark(&mut self) -> Result<(), Diagnostic> {
        self.field.broadcast("ewe", "bark", Data::Nil)
    }

    pub fn start_again(&mut self) -> Result<(), Diagnostic> {
        self.score.set(0.0);
        self.penned = 0;
        self.field.restore(&self.start)
    }

    pub fn status(&self) -> String {
        let hint = if self.penned == self.ewes() { "All home! R plays again" } else { "Arrows run, Space barks" };
        format!("Herding: {} of {} penned, {:.0} points. {hint}", self.penned, self.ewes(), self.score.get())
    }
}
