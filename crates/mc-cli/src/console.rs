//! What goes to standard error.

use indicatif::{ProgressBar, ProgressStyle};
use mc_model::{Event, Stage};
use std::fmt::Display;
use std::io::Write;
use std::ops::ControlFlow;
use std::process::ExitCode;
use std::time::Duration;

pub(crate) struct Console {
    quiet: bool,
}

impl Console {
    pub(crate) fn new(quiet: bool) -> Self {
        Self { quiet }
    }

    pub(crate) fn say(&self, message: impl Display) {
        if !self.quiet {
            line(message);
        }
    }

    pub(crate) fn say_each(&self, messages: impl IntoIterator<Item = impl Display>) {
        for message in messages {
            self.say(message);
        }
    }

    pub(crate) fn warn(&self, message: impl Display) {
        line(format_args!("warning: {message}"));
    }

    pub(crate) fn warn_of_each(&self, warnings: impl IntoIterator<Item = impl Display>) {
        for warning in warnings {
            self.warn(warning);
        }
    }

    pub(crate) fn fail(&self, message: &str, code: u8) -> ExitCode {
        line(format_args!("error: {message}"));
        ExitCode::from(code)
    }

    /// Shows that work goes on, until the result is dropped. Nothing is shown unless standard error is a terminal.
    pub(crate) fn busy(&self, doing: impl Into<String>) -> Busy {
        let bar = if self.quiet { ProgressBar::hidden() } else { ProgressBar::new_spinner() };
        if let (false, Ok(style)) =
            (bar.is_hidden(), ProgressStyle::with_template("[{spinner}] {elapsed:>3} {wide_msg}"))
        {
            bar.set_style(
                style.tick_strings(&[
                    "===     ", " ===    ", "  ===   ", "   ===  ", "    === ", "     ===", "        ",
                ]),
            );
            bar.set_message(doing.into());
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        Busy(bar)
    }

    pub(crate) fn while_busy<T>(&self, doing: &str, work: impl FnOnce() -> T) -> T {
        let _busy = self.busy(doing);
        work()
    }
}

/// A closed standard error is no reason to lose the result.
pub(crate) fn line(message: impl Display) {
    _ = writeln!(std::io::stderr(), "{message}");
}

pub(crate) struct Busy(ProgressBar);

impl Busy {
    pub(crate) fn show(&self, event: &Event) -> ControlFlow<()> {
        if !self.0.is_hidden() {
            let doing = if event.stage == Stage::Tuning { "Trying settings on held-out values" } else { "Fitting" };
            self.0.set_message(format!("{doing}: step {}, rank {}", event.steps, event.rank));
        }
        ControlFlow::Continue(())
    }
}

impl Drop for Busy {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
