//! The window itself: winit for events, pixels for the world, and egui over it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use pixels::{Pixels, SurfaceTexture, wgpu};
use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalPosition, PhysicalSize};
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
use winit::window::{Window, WindowId};

use super::advice::{Lack, advice};
use super::gamepad::Gamepads;
use super::recorder::Recorder;
use super::ui::Studio;
use super::{Owner, Session, preferences, text_editor};
use crate::render::Raster;
use crate::simulation::Simulation;
use crate::simulation::control::until::Until;

/// How often it wakes: to draw a frame, or while paused only to look for a save.
const FRAME: Duration = Duration::from_micros(16_667);

const NO_DISPLAY: &str = "there is no display; run it on a desktop, or use `ethogram render` for a picture";

struct Screen {
    pixels: Pixels<'static>,
    size: [u32; 2],
    input: egui_winit::State,
    panels: egui_wgpu::Renderer,
    raster: Raster,
    /// What is drawn on: the window, or on X11 a child that fills it.
    canvas: Arc<Window>,
    window: Arc<Window>,
}

struct App<'a> {
    studio: Studio,
    owner: &'a mut dyn Owner,
    screen: Option<Screen>,
    failure: Option<String>,
    last_update: Instant,
    next_update: Instant,
    /// When egui next wants to be drawn.
    repaint_at: Option<Instant>,
    is_covered: bool,
    /// They are looked for only once there is something to play.
    gamepads: Option<Gamepads>,
}

/// Some window libraries panic where a system library is missing.
fn quietly<T>(attempt: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let outcome = catch_unwind(AssertUnwindSafe(attempt));
    std::panic::set_hook(hook);
    outcome.unwrap_or_else(|_| Err(advice(Lack::Library)))
}

/// Runs until the window is closed. If none can open, it gives the simulation back with the reason.
pub(crate) fn open(
    simulation: Simulation,
    record: Option<&Path>,
    until: Option<Until>,
    shows_start_page: bool,
    owner: &mut dyn Owner,
) -> Option<(Simulation, String)> {
    let why = |error: winit::error::EventLoopError| {
        if error.to_string().contains("librar") { advice(Lack::Library) } else { NO_DISPLAY.into() }
    };
    let events = match quietly(|| EventLoop::new().map_err(why)) {
        Ok(events) => events,
        Err(why) => return Some((simulation, why)),
    };
    let (mut studio, now) = (Studio::new(Session::new(simulation)), Instant::now());
    until.into_iter().for_each(|until| studio.wait_for(until));
    preferences::usual_file().into_iter().for_each(|file| studio.session.start_preferences(&file));
    studio.session.start_recovery();
    studio.session.text_editor.setting = std::env::var(text_editor::VARIABLE).ok().filter(|it| !it.is_empty());
    if shows_start_page {
        studio.show_the_start_page();
    }
    studio.session.recorder = record.map(Recorder::new);
    let mut app = App {
        studio,
        owner,
        screen: None,
        failure: None,
        last_update: now,
        next_update: now,
        repaint_at: None,
        is_covered: false,
        gamepads: None,
    };
    let failure = events.run_app(&mut app).err().map(|error| error.to_string());
    app.failure.or(failure).map(|why| (app.studio.session.simulation, why))
}

/// pixels retries for ever if its window changes size in the middle of a frame, which X11 allows. A child window
/// changes size only when it is asked to.
fn canvas_in(window: &Arc<Window>, events: &ActiveEventLoop) -> Option<Window> {
    let parent = window.window_handle().ok().map(|handle| handle.as_raw());
    let parent = parent.filter(|parent| matches!(parent, RawWindowHandle::Xlib(_) | RawWindowHandle::Xcb(_)))?;
    let attributes = Window::default_attributes().with_title("").with_inner_size(window.inner_size());
    // SAFETY: the parent is a live window, which `Screen` drops last.
    let attributes = unsafe { attributes.with_position(PhysicalPosition::new(0, 0)).with_parent_window(Some(parent)) };
    // The pointer passes through it to the window.
    events.create_window(attributes).ok().filter(|child| child.set_cursor_hittest(false).is_ok())
}

impl Screen {
    fn new(events: &ActiveEventLoop) -> Result<Self, String> {
        let attributes =
            Window::default_attributes().with_title("Ethogram").with_inner_size(LogicalSize::new(1280, 720));
        let window = Arc::new(events.create_window(attributes).map_err(|error| error.to_string())?);
        let canvas = canvas_in(&window, events).map_or_else(|| window.clone(), Arc::new);
        let size = <[u32; 2]>::from(canvas.inner_size()).map(|side| side.max(1));
        let pixels = Pixels::new(size[0], size[1], SurfaceTexture::new(size[0], size[1], canvas.clone()))
            .map_err(|_| advice(Lack::Driver))?;
        // A frame that the driver refuses is only a lost frame.
        pixels.device().on_uncaptured_error(Arc::new(|_| {}));
        let largest = pixels.device().limits().max_texture_dimension_2d as usize;
        let input = egui_winit::State::new(
            egui::Context::default(),
            egui::ViewportId::ROOT,
            &window,
            Some(window.scale_factor() as f32),
            None,
            Some(largest),
        );
        let panels = egui_wgpu::Renderer::new(
            pixels.device(),
            pixels.surface_texture_format(),
            egui_wgpu::RendererOptions::default(),
        );
        Ok(Self { pixels, size, input, panels, raster: Raster::default(), canvas, window })
    }

    /// Returns how soon egui wants the next frame.
    fn draw(&mut self, studio: &mut Studio) -> Option<Duration> {
        let largest = self.pixels.device().limits().max_texture_dimension_2d;
        let wanted = <[u32; 2]>::from(self.window.inner_size()).map(|side| side.min(largest));
        if wanted != self.size && !Arc::ptr_eq(&self.canvas, &self.window) {
            let _granted = self.canvas.request_inner_size(PhysicalSize::<u32>::from(wanted));
        }
        let size = <[u32; 2]>::from(self.canvas.inner_size()).map(|side| side.min(largest));
        if size != self.size {
            // A minimised window has no size, and is not drawn.
            self.pixels.resize_surface(size[0], size[1]).ok()?;
            self.pixels.resize_buffer(size[0], size[1]).ok()?;
            self.size = size;
        }
        let context = self.input.egui_ctx().clone();
        let output = context.run_ui(self.input.take_egui_input(&self.window), |ui| studio.show(ui));
        self.input.handle_platform_output(&self.window, output.platform_output);
        let (picture, camera) = studio.picture();
        self.raster.draw(picture, camera, self.pixels.frame_mut(), size[0] as usize);

        let meshes = context.tessellate(output.shapes, output.pixels_per_point);
        let screen = egui_wgpu::ScreenDescriptor { size_in_pixels: size, pixels_per_point: output.pixels_per_point };
        for (id, image) in &output.textures_delta.set {
            self.panels.update_texture(self.pixels.device(), self.pixels.queue(), *id, image);
        }
        self.window.pre_present_notify();
        let drawn = self.pixels.render_with(|encoder, view, gpu| {
            gpu.scaling_renderer.render(encoder, view);
            self.panels.update_buffers(&gpu.device, &gpu.queue, encoder, &meshes, &screen);
            let ops = wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store };
            let color_attachments =
                &[Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops })];
            let pass =
                encoder.begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments, ..Default::default() });
            self.panels.render(&mut pass.forget_lifetime(), &meshes, &screen);
            Ok(())
        });
        output.textures_delta.free.iter().for_each(|id| self.panels.free_texture(id));
        drawn.map_or(Some(FRAME), |()| {
            output.viewport_output.get(&egui::ViewportId::ROOT).map(|viewport| viewport.repaint_delay)
        })
    }
}

impl ApplicationHandler for App<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        match self.screen.take().map_or_else(|| quietly(|| Screen::new(events)), Ok) {
            Ok(screen) => (self.screen, self.last_update) = (Some(screen), Instant::now()),
            Err(why) => {
                self.failure = Some(why);
                events.exit();
            }
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(screen) = &mut self.screen else { return };
        match event {
            WindowEvent::CloseRequested => {
                self.studio.quit();
                self.repaint_at = Some(Instant::now());
            }
            WindowEvent::Destroyed => events.exit(),
            WindowEvent::RedrawRequested => {
                self.repaint_at = screen.draw(&mut self.studio).and_then(|delay| Instant::now().checked_add(delay))
            }
            // A hidden window draws no frame, so this cannot wait for the panels to hear of it.
            WindowEvent::Focused(false) => {
                self.studio.session.lose_focus();
                self.repaint_at = screen.input.on_window_event(&screen.window, &event).repaint.then(Instant::now);
            }
            WindowEvent::Occluded(is_covered) => {
                (self.is_covered, self.repaint_at) = (is_covered, Some(Instant::now()))
            }
            _ if screen.input.on_window_event(&screen.window, &event).repaint => self.repaint_at = Some(Instant::now()),
            _ => {}
        }
    }

    /// Time is kept here and not in drawing, which stops while the window is covered.
    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let (Some(screen), now) = (&self.screen, Instant::now()) else { return };
        if now >= self.next_update {
            if self.gamepads.is_none() && self.studio.sign().is_some() {
                self.gamepads = Some(Gamepads::new());
            }
            let signals = self.gamepads.iter_mut().flat_map(Gamepads::take_signals);
            signals.filter(|_| screen.window.has_focus()).for_each(|signal| self.studio.session.take_signal(signal));
            let is_new = self.studio.session.update((now - self.last_update).as_secs_f64(), self.owner);
            (self.last_update, self.next_update) = (now, (self.next_update + FRAME).max(now));
            if (is_new || self.repaint_at.is_some_and(|at| at <= now)) && !self.is_covered {
                screen.window.request_redraw();
            }
        }
        if self.owner.is_over(&self.studio.session.simulation) || self.studio.is_leaving {
            events.exit();
        }
        events.set_control_flow(ControlFlow::WaitUntil(self.next_update));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // On macOS, Cmd+Q ends the process as soon as this returns.
        if self.failure.is_none() {
            self.studio.session.leave();
            self.studio.session.listen(self.owner);
        }
        // The surface must go before the connection to the display does.
        self.screen = None;
    }
}
