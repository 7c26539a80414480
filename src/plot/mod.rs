//! A partition as an SVG picture.
//!
//! The boxes that meet the [plane](plane) are painted into a [raster](raster), whose runs become
//! a few paths. So the size of the file follows the borders between the labels, and not the number
//! of boxes.

mod axis;
mod plane;
mod raster;
mod svg;

use std::io::Write;
use std::path::Path;

use crate::error::{Error, Result};
use crate::format::AtomicFile;
use crate::model::Point;
use crate::number::Interval;
use crate::refine::{LabelledBox, PartitionView, Session};
use crate::watch::{self, Gather, List};
use plane::Plane;
use raster::{Patch, Raster};

/// What [`Session::plot_svg`] shows. Start from the default, and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PlotOptions {
    /// The parameter of the horizontal axis. The default is the first that has more than one value
    /// and is not named otherwise in these options.
    pub x: Option<String>,
    /// The parameter of the vertical axis. The default is the next such parameter, if there is one.
    pub y: Option<String>,
    /// Where the other parameters are fixed. The default for each is the middle of its range.
    pub slice: Point,
    /// A line above the picture. The default is none.
    pub title: String,
}

/// `more` gives further boxes, at least those that meet a window.
pub(crate) fn draw(
    view: &PartitionView,
    (boxes, more): (&[LabelledBox], impl FnOnce(&[Interval]) -> Result<Vec<LabelledBox>>),
    options: &PlotOptions,
) -> Result<String> {
    let plane = Plane::choose(view, options)?;
    let mut patches = Vec::new();
    for (step, labelled) in boxes.iter().chain(&more(&plane.window(view))?).enumerate() {
        watch::poll(step)?;
        patches.try_extend(plane.project(labelled).filter(Patch::is_visible))?;
    }
    // The cells, their blocks, and the text of those.
    watch::claim((2 << 20) + 256 * patches.len())?;
    let raster = Raster::paint(patches.into_iter());
    Ok(svg::document(&options.title, &plane, &raster, view.shares))
}

impl Session {
    /// The partition so far as an SVG document. Fails unless this session
    /// [partitions](Self::partition).
    pub fn plot_svg(&self, options: &PlotOptions) -> Result<String> {
        let view = self.as_partition();
        let view = view.ok_or_else(|| Error::invalid("only a partition can be plotted"))?;
        draw(&view, (self.boxes(), |window: &_| self.undecided_near(window).try_gather()), options)
    }

    /// Writes [`Self::plot_svg`] to a file: all of it, or nothing.
    pub fn write_plot_svg(&self, path: impl AsRef<Path>, options: &PlotOptions) -> Result<()> {
        let svg = self.plot_svg(options)?;
        let mut file = AtomicFile::create(path.as_ref())?;
        file.write_all(svg.as_bytes()).map_err(|cause| file.error(&cause))?;
        file.commit()
    }
}
