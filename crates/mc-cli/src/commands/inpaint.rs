use crate::console::Console;
use crate::failure::Result;
use crate::options::{Reporting, Solving};
use crate::outputs;
use crate::report::{Report, Seconds, timed};
use mc_io::internal::clashes::Files;
use mc_io::internal::endings::Content;
use mc_io::internal::sentences;
use mc_io::{Picture, Source};
use mc_model::inpaint_with;
use std::path::PathBuf;

/// Fill the pixels of a picture that are white in a mask, or transparent
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  matcomp inpaint photo.jpg --mask scratches.png -o mended.png")]
pub(crate) struct Args {
    /// A PNG or JPEG, grey or colour, of 8 or 16 bits
    image: PathBuf,
    /// A picture of the same size, white where a pixel is missing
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
        let mut seconds = Seconds::default();
        let name = self.image.display().to_string();
        let reports = self.reporting.start(Files::default().reading(&self.mask).filling(&self.image, &self.output))?;
        let mut output = outputs::create_for(Content::PICTURE, &self.output)?;
        let (picture, gaps) = timed(&mut seconds.read, || -> mc_io::Result<_> {
            let picture = Picture::read(Source::open(&self.image)?)?;
            let gaps = picture.gaps(self.mask.as_ref().map(Source::open).transpose()?)?;
            Ok((picture, gaps))
        })?;
        let (missing, pixels) = (gaps.count(), picture.shape().0 * picture.shape().1);
        if missing == pixels {
            return Err(mc_io::Error::new(
                name,
                "every pixel is missing; in a mask, white marks a missing pixel and black a known one",
            )
            .into());
        }
        if missing == 0 && self.mask.is_none() {
            return Err(mc_io::Error::new(
                name,
                "no pixel is transparent; give --mask, with white on the pixels to fill",
            )
            .into());
        }
        console.say(format_args!(
            "Read {name}, {}, with {missing} pixels missing ({:.1}%).",
            picture.description(),
            100.0 * missing as f64 / pixels as f64
        ));

        let filled = timed(&mut seconds.fit, || {
            let busy = console.busy("Fitting");
            inpaint_with(
                picture.channels(),
                |row, column| gaps.contains(row, column),
                &settings,
                |event| busy.show(event),
            )
        })?;
        console.say(format_args!("Filled them from {} in {:.2} s.", sentences::model(&filled.summary), seconds.fit));
        filled.summary.reason.iter().for_each(|reason| console.say(reason));
        let mut warnings = Vec::from_iter(sentences::unfinished(filled.summary.status));
        if missing == 0 {
            warnings.push("the mask has no white pixel".to_owned());
        }
        console.warn_of_each(&warnings);

        let mended = picture.repainted(
            |channel, row, column| filled.channels[channel][(row, column)],
            |row, column| gaps.contains(row, column),
        );
        timed(&mut seconds.write, || outputs::write(&mut output, |output| mended.write(output)))?;
        reports.finish(&name, &Report::new(&filled.summary, &warnings, seconds), [Some(output)])
    }
}
