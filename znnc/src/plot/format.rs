//! The kinds of picture file.

use std::fmt;
use std::path::Path;

use plotters::prelude::*;
use plotters::style::register_font;

use super::Plot;
use super::draw::{draw, size};
use super::style::{Drawn, FONT, UNITS_PER_PIXEL};

/// A kind of picture file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Scalable, with its names as text.
    Svg,
    /// A bitmap.
    Png,
}

/// A file name that does not end in the extension of a [`Format`].
#[derive(Clone, Copy, Debug)]
pub struct UnknownFormat;

impl fmt::Display for UnknownFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a plot must end in .svg or .png")
    }
}

impl std::error::Error for UnknownFormat {}

impl Format {
    /// The format that the extension of `path` names, in either case.
    pub fn of(path: &Path) -> Result<Self, UnknownFormat> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().as_encoded_bytes() {
            b"svg" => Ok(Self::Svg),
            b"png" => Ok(Self::Png),
            _ => Err(UnknownFormat),
        }
    }

    pub(super) fn render(self, plot: &Plot) -> Drawn<Vec<u8>> {
        register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
            .map_err(|_| "the built-in font is damaged")?;
        match self {
            Self::Svg => svg(plot),
            Self::Png => png(plot),
        }
    }
}

fn svg(plot: &Plot) -> Drawn<Vec<u8>> {
    let (width, height) = size(plot);
    let mut text = String::new();
    draw(plot, &SVGBackend::with_string(&mut text, (width, height)).into_drawing_area())?;
    // The view box keeps the finer units. Mitred joins would make noise look larger than it is.
    let extent = |scale| format!(r#"width="{}" height="{}""#, width / scale, height / scale);
    let attributes = format!(r#"{} stroke-linejoin="round""#, extent(UNITS_PER_PIXEL));
    Ok(text.replacen(&extent(1), &attributes, 1).into_bytes())
}

fn png(plot: &Plot) -> Drawn<Vec<u8>> {
    let (width, height) = size(plot);
    let mut pixels = vec![0; 3 * width as usize * height as usize];
    draw(plot, &BitMapBackend::with_buffer(&mut pixels, (width, height)).into_drawing_area())?;
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    writer.finish()?;
    Ok(file)
}
