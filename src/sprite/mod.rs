//! Sprites' pictures. A game draws its own, so only a build with the renderer has the decoders.

#[cfg(feature = "cli")]
pub(crate) mod decode;

use crate::shape::Sprite;

/// Says why a picture cannot be drawn. Without the decoders it accepts any.
pub(crate) fn check(
    #[allow(unused_variables, reason = "only the decoders read it")] sprite: &Sprite,
) -> Result<(), String> {
    #[cfg(feature = "cli")]
    sprite.decode()?;
    Ok(())
}
