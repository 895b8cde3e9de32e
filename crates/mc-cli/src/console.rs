//! What goes to standard error.

use indicatif::{ProgressBar, ProgressStyle};
use mc_io::internal::work::Audience;
use std::fmt::Display;
use std::io::Write;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

pub(crate) struct Console {
    quiet: bool,
    /// It is there while something is under way.
    spinner: Mutex<Option<ProgressBar>>,
}

impl Console {
    pub(crate) fn new(quiet: bool) -> Self {
        Self { quiet, spinner: Mutex::new(None) }
    }

    pub(crate) fn fail(&self, message: &str, code: u8) -> u8 {
        line(format_args!("error: {message}"));
        code
    }

    /// Nothing is shown unless standard error is a terminal.
    fn start_spinner(&self) -> ProgressBar {
        let bar = if self.quiet { ProgressBar::hidden() } else { ProgressBar::new_spinner() };
        if let (false, Ok(style)) =
            (bar.is_hidden(), ProgressStyle::with_template("[{spinner}] {elapsed:>3} {wide_msg}"))
        {
            bar.set_style(
                style.tick_strings(&[
                    "===     ", " ===    ", "  ===   ", "   ===  ", "    === ", "     ===", "        ",
                ]),
            );
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        bar
    }
}

impl Audience for Console {
    fn say(&self, sentence: &str) {
        if !self.quiet {
            line(sentence);
        }
    }

    fn warn(&self, warning: &str) {
        line(format_args!("warning: {warning}"));
    }

    fn show(&self, doing: Option<&str>) -> ControlFlow<()> {
        let mut spinner = self.spinner.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(doing) = doing {
            spinner.get_or_insert_with(|| self.start_spinner()).set_message(doing.to_owned());
        } else if let Some(spinner) = spinner.take() {
            spinner.finish_and_clear();
        }
        ControlFlow::Continue(())
    }

    fn prepare_for(&self, entries: usize) {
        crate::pages::suit(entries);
    }
}

/// A closed standard error is no reason to lose the result.
pub(crate) fn line(message: impl Display) {
    _ = writeln!(std::io::stderr(), "{message}");
}
