use crate::console::Console;
use crate::failure::Result;
use crate::options::{Reporting, Solving};
use crate::outputs;
use mc_io::internal::clashes::Files;
use mc_io::internal::endings::Content;
use mc_io::internal::report::Report;
use mc_io::internal::work::Work;
use mc_io::internal::{plot, sentences};
use mc_io::{Gaps, Picture, Source};
use mc_model::inpaint_with;
use std::path::PathBuf;

/// Fill the pixels of a picture that are white in a mask, or without one, transparent
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  matcomp inpaint photo.jpg --mask scratches.png -o mended.png")]
pub(crate) struct Args {
    /// A PNG or JPEG, grey or colour, of 8 or 16 bits
    image: PathBuf,
    /// A picture of the same size, white (or any one colour, on black) where a pixel is missing
    #[arg(long, value_name = "IMAGE")]
    mask: Option<PathBuf>,
    /// Where to write the result; only a PNG keeps the known pixels exactly
    #[arg(short, long, value_name = "IMAGE")]
    output: PathBuf,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    reporting: Reporting,
}

impl Args {
    pub(crate) fn run(&self, console: &Console) -> Result<()> {
        let settings = self.solving.settings()?;
        let mut work = Work::new(console);
        let name = self.image.display().to_string();
        let reports = self.reporting.start(Files::default().reading(&self.mask).filling(&self.image, &self.output))?;
        let mut output = outputs::create_for(Content::PICTURE, &self.output)?;
        let (picture, gaps) = work.reading(|| -> mc_io::Result<_> {
            let picture = Picture::read(Source::open(&self.image)?)?;
            let gaps = picture.gaps(self.mask.as_ref().map(Source::open).transpose()?)?;
            Ok((picture, gaps))
        })?;
        let transparent = picture.gaps(None)?;
        let pixels = picture.shape().0 * picture.shape().1;
        self.check_gaps(pixels, &gaps, &transparent)?;
        let missing = gaps.count();
        work.say([format!(
            "Read {name}, {}, with {missing} pixels missing ({:.1}%).",
            picture.description(),
            100.0 * missing as f64 / pixels as f64
        )]);
        work.warn(picture.warnings().iter().chain(gaps.warnings()));
        work.warn(self.mask_warnings(&gaps, &transparent));

        let filled = work.fitting("Fitting", |show| {
            // The colour under a transparent pixel is arbitrary, so it must not seep into a fill.
            let is_unknown = |row, column| gaps.contains(row, column) || transparent.contains(row, column);
            inpaint_with(picture.channels(), is_unknown, &settings, show)
        })?;
        if missing > 0 {
            let (model, seconds) = (sentences::model(&filled.summary), work.seconds.fit);
            work.say([format!("Filled them from {model} in {seconds:.2} s.")]);
            work.say(&filled.summary.reason);
        }
        let sample = |channel: usize, row, column| {
            let channels = if gaps.contains(row, column) { &filled.channels } else { picture.channels() };
            channels[channel][(row, column)]
        };
        let mended = picture.repainted(sample, |row, column| self.mask.is_none() && gaps.contains(row, column));

        work.warn(sentences::unfinished(filled.summary.status));
        if mended.alpha().is_some() && Picture::wants_jpeg(&output)? {
            work.warn(["a JPEG holds no transparency; write a PNG to keep it"]);
        }
        work.writing(None, || outputs::write(&mut output, |output| mended.write(output)))?;
        let summary = &filled.summary;
        let plot = || plot::of_run(&name, &summary.history, &summary.singular_values, &summary.trials);
        reports.finish(
            &Report::new(summary, self.solving.seed(), &work.warnings, work.seconds),
            plot,
            outputs::close([output])?,
        )
    }

    /// Checks that there is something to fill from, and that something says what to fill.
    fn check_gaps(&self, pixels: usize, gaps: &Gaps, transparent: &Gaps) -> Result<()> {
        let unknown = gaps.count() + transparent.count() - gaps.count_shared(transparent);
        let cause = if gaps.count() == pixels {
            "every pixel is missing; in a mask, white marks a missing pixel and black a known one"
        } else if unknown == pixels {
            "every pixel outside the mask is transparent, so there is nothing to fill from"
        } else if unknown == 0 && self.mask.is_none() {
            "no pixel is transparent; give --mask, with white on the pixels to fill"
        } else {
            return Ok(());
        };
        Err(mc_io::Error::new(self.image.display(), cause).into())
    }

    fn mask_warnings(&self, gaps: &Gaps, transparent: &Gaps) -> Vec<String> {
        let mut warnings = Vec::new();
        if gaps.count() == 0 {
            warnings.push("the mask has no white pixel, so nothing is filled".to_owned());
        }
        let hidden = gaps.count_shared(transparent);
        if self.mask.is_some() && hidden > 0 {
            warnings.push(format!(
                "pixels under the mask that are transparent, and stay so: {hidden}; leave out --mask to fill transparent pixels"
            ));
        }
        warnings
    }
}
