//! The game's own drawing, which is nothing but discs.

use ethogram::{Obstacle, Simulation};

const GRASS: [u8; 4] = [0x36, 0x52, 0x2e, 0xff];
const WOOD: [u8; 4] = [0x8a, 0x74, 0x58, 0xff];
const DARK: [u8; 4] = [0x2a, 0x24, 0x20, 0xff];

pub fn field(field: &Simulation, frame: &mut [u8], width: usize) {
    let pixels: &mut [[u8; 4]] = frame.as_chunks_mut().0;
    let height = pixels.len() / width;
    pixels.fill(GRASS);
    let mut disc = |[x, y]: [f32; 2], radius: f32, colour: [u8; 4]| {
        let span = |middle: f32, most: usize| (middle - radius) as usize..((middle + radius) as usize + 2).min(most);
        for (row, column) in span(y, height).flat_map(|row| span(x, width).map(move |column| (row, column))) {
            let cover = (radius + 0.5 - (column as f32 - x).hypot(row as f32 - y)).clamp(0.0, 1.0);
            let pixel = &mut pixels[row * width + column];
            *pixel = std::array::from_fn(|part| {
                (f32::from(pixel[part]) * (1.0 - cover) + f32::from(colour[part]) * cover) as u8
            });
        }
    };
    for obstacle in field.obstacles() {
        match obstacle {
            Obstacle::Circle(at, radius) => disc(at, radius, WOOD),
            Obstacle::Wall(from, to) => (0..=100).for_each(|step| {
                disc([0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * step as f32 / 100.0), 2.5, WOOD)
            }),
            _ => {}
        }
    }
    for agent in field.agents() {
        let (at, heading, radius) = (agent.position(), agent.heading(), agent.radius());
        disc(at, radius, agent.colour());
        disc([0, 1].map(|axis| at[axis] + heading[axis] * radius * 0.9), radius * 0.5, DARK);
    }
}
