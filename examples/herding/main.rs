//! A small game with its own window: `cargo run --release --example herding`.
//!
//! The arrow keys run the dog, Space barks, and R starts again. Herd the ewes into the pen.

mod draw;
mod rules;

use std::collections::HashSet;
use std::error::Error;
use std::sync::Arc;
use std::time::{Duration, Instant};

use pixels::{Pixels, SurfaceTexture};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{KeyEvent, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::keyboard::{KeyCode, PhysicalKey};
use winit::window::{Window, WindowId};

use rules::Game;

const TICK: Duration = Duration::from_micros(16_667);

struct App {
    game: Game,
    screen: Option<(Arc<Window>, Pixels<'static>)>,
    held: HashSet<KeyCode>,
    next_tick: Instant,
}

impl App {
    fn open(&mut self, events: &ActiveEventLoop) -> Result<(), Box<dyn Error>> {
        let [width, height] = self.game.field.size().map(|side| side as u32);
        let window = Arc::new(events.create_window(
            Window::default_attributes().with_resizable(false).with_inner_size(LogicalSize::new(width, height)),
        )?);
        let surface = SurfaceTexture::new(window.inner_size().width, window.inner_size().height, window.clone());
        self.screen = Some((window, Pixels::new(width, height, surface)?));
        Ok(())
    }

    fn handle(&mut self, event: WindowEvent) -> Result<(), Box<dyn Error>> {
        let Some((window, pixels)) = &mut self.screen else { return Ok(()) };
        match event {
            WindowEvent::Resized(size) => pixels.resize_surface(size.width.max(1), size.height.max(1))?,
            WindowEvent::RedrawRequested => {
                let width = pixels.texture().width() as usize;
                draw::field(&self.game.field, pixels.frame_mut(), width);
                window.set_title(&self.game.status());
                pixels.render()?;
            }
            WindowEvent::KeyboardInput {
                event: KeyEvent { physical_key: PhysicalKey::Code(key), state, .. }, ..
            } => match key {
                _ if !state.is_pressed() => drop(self.held.remove(&key)),
                KeyCode::Space => self.game.bark()?,
                KeyCode::KeyR => self.game.start_again()?,
                _ => drop(self.held.insert(key)),
            },
            _ => {}
        }
        Ok(())
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if let Err(error) = self.open(events) {
            eprintln!("{error}");
            events.exit();
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if event == WindowEvent::CloseRequested {
            self.screen = None;
            events.exit();
        }
        self.handle(event).unwrap_or_else(|error| eprintln!("{error}"));
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if Instant::now() >= self.next_tick {
            let axis = |less: KeyCode, more: KeyCode| {
                f32::from(self.held.contains(&more)) - f32::from(self.held.contains(&less))
            };
            let stick = [axis(KeyCode::ArrowLeft, KeyCode::ArrowRight), axis(KeyCode::ArrowUp, KeyCode::ArrowDown)];
            self.game.step(stick).unwrap_or_else(|error| eprintln!("{error}"));
            self.next_tick = (self.next_tick + TICK).max(Instant::now() - 4 * TICK);
            self.screen.iter().for_each(|(window, _)| window.request_redraw());
        }
        events.set_control_flow(ControlFlow::WaitUntil(self.next_tick));
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut app = App { game: Game::new()?, screen: None, held: HashSet::new(), next_tick: Instant::now() };
    Ok(EventLoop::new()?.run_app(&mut app)?)
}
