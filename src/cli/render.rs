//! `ethogram render`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use glam::Vec2;

use super::options::{Common, project, seconds};
use super::output::{self, Failure, Outcome};
use super::resume::Resuming;
use super::sim::{finish, play};
use super::trace::Tracing;
use crate::limits;
use crate::render::{Artist, Camera, DrawOptions, GifWriter, Raster, svg};
use crate::simulation::{Observer, Simulation};

/// A picture's longer side, in pixels, unless `--size` says otherwise or the world is smaller.
const STILL_SIDE: f32 = 1920.0;
const FILM_SIDE: f32 = 960.0;

#[derive(Args)]
pub(super) struct Render {
    /// A scene's file, its name in scenes/ or the gallery, a project's .zip, or a game's .replay
    scene: PathBuf,
    /// A .png or .svg of the last tick, or an animated .gif
    #[arg(long, short, value_name = "FILE")]
    out: PathBuf,
    /// Draw the overlay: what each behaviour is doing
    #[arg(long)]
    debug: bool,
    /// Draw the mesh that ways are found on, as it is for the first agent
    #[arg(long)]
    mesh: bool,
    /// The picture's size in pixels, such as 640x360
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<[u32; 2]>,
    /// Start a GIF this many seconds in
    #[arg(long, value_name = "S", default_value_t = 0.0, value_parser = seconds)]
    from: f64,
    /// Report the time that drawing a PNG takes, on standard error
    #[arg(long)]
    profile: bool,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    resuming: Resuming,
    #[command(flatten)]
    tracing: Tracing,
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=limits::PICTURE_SIDE).contains(side));
    let sides = text.split_once(['x', 'X']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or_else(|| format!("write it like 640x360, with sides from 1 to {}", limits::PICTURE_SIDE))
}

impl Render {
    pub fn execute(self) -> Outcome {
        let format = self.out.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if !["png", "svg", "gif"].contains(&&*format) {
            return Err(Failure::Usage("--out must end in .png, .svg or .gif".into()));
        }
        output::vet(&self.out)?;
        self.tracing.vet(&[Some(&self.out), self.resuming.file(), Some(&self.scene)])?;
        self.resuming.vet(&self.scene)?;
        let mut simulation = self.resuming.start(&self.scene)?.open(self.common.loader(&project(&self.scene)?))?;
        let (world, ticks, has_overlay) = (
            Vec2::from(simulation.size()),
            self.common.length(&mut simulation),
            self.debug || simulation.inspect().scene().overlay,
        );
        // A pixel is a pixel of the level's art, or a unit of a world that is measured in them.
        let painted =
            simulation.inspect().scene().level.as_ref().filter(|level| level.is_painted).map(|level| level.art.scale);
        let bodies = || simulation.agents().map(|agent| agent.body().scale).reduce(f32::max);
        let unit = painted.or_else(bodies).unwrap_or(1.0);
        let shrunk = world
            * (if format == "gif" { FILM_SIDE } else { STILL_SIDE } / world.max_element())
                .min((320.0 / world.max_element()).max(1.0 / unit));
        let size = self.size.unwrap_or(shrunk.round().max(Vec2::ONE).as_uvec2().into());
        let area = glam::UVec2::from(size).as_vec2();
        let camera = Camera::fitting(world, Vec2::ZERO, area, 1.0);
        let origin = camera.origin + simulation.inspect().terrain().bounds.origin;
        let camera = Camera { origin, scale: (camera.zoom * unit).clamp(0.75, 2.0), ..camera };
        let options = DrawOptions {
            camera,
            screen: area,
            uncovered: [Vec2::ZERO, area],
            lag: 0.0,
            has_overlay,
            navmesh: self.mesh.then_some(None),
        };
        let (mut artist, mut raster, failed) = (Artist::default(), Raster::default(), |why: String| {
            Failure::Other(format!("cannot make the picture: {why}"))
        });

        let skipped =
            u64::from(simulation.inspect().clock().ticks((self.from - simulation.time()).max(0.0))).min(ticks);
        let first = simulation.tick() + skipped;
        let stride = u64::from(simulation.inspect().clock().ticks(0.05).max(1));
        if format == "gif" && (ticks - skipped) / stride > limits::FRAMES {
            return Err(Failure::Usage(format!(
                "a GIF may have at most {} frames, at 20 a second; use --seconds or --from",
                limits::FRAMES
            )));
        }
        let mut film = (format == "gif")
            .then(|| GifWriter::new(size, stride as f64 / simulation.tick_rate()))
            .transpose()
            .map_err(failed)?;
        let mut watch = |artist: &mut Artist, simulation: &mut Simulation| {
            let Some(film) = film
                .as_mut()
                .filter(|_| simulation.tick().checked_sub(first).is_some_and(|gone| gone.is_multiple_of(stride)))
            else {
                return Ok(());
            };
            film.add(raster.pixmap(artist.paint(simulation, options), camera, size).data()).map_err(failed)
        };
        artist.ticked(simulation.inspect());
        watch(&mut artist, &mut simulation)?;
        let trace = self.tracing.open(simulation.inspect())?;
        play(&mut simulation, ticks, trace, &mut artist, |artist, simulation| {
            watch(artist, simulation).map(std::ops::ControlFlow::Continue)
        })?;
        finish(&mut simulation);

        let bytes = match film {
            Some(film) => film.finish().map_err(failed)?,
            None if format == "svg" => svg::document(artist.paint(&mut simulation, options), camera, size).into(),
            None => {
                let mut pixmap = raster.pixmap(artist.paint(&mut simulation, options), camera, size);
                if self.profile {
                    let started = Instant::now();
                    (0..50).for_each(|_| {
                        raster.draw(artist.paint(&mut simulation, options), camera, pixmap.data_mut(), size[0] as usize)
                    });
                    output::say(format_args!("{:.3} ms to draw a frame", started.elapsed().as_secs_f64() * 1e3 / 50.0));
                }
                pixmap.encode_png().map_err(|error| failed(error.to_string()))?
            }
        };
        output::pass_on_log(&mut simulation);
        output::save(&self.out, &bytes)?;
        output::verdict(&simulation)
    }
}
