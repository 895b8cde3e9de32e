//! Doing work for Python: on threads of its own, without the interpreter's lock, and with an ear for Ctrl-C.

use mc_io::internal::work::{Audience, Failure, Work};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use std::io;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

/// How often the caller looks for a signal, and shows the progress.
const POLL: Duration = Duration::from_millis(50);

/// What the work has for its caller.
#[derive(Default)]
struct Mailbox {
    sentences: Mutex<Vec<String>>,
    warnings: Mutex<Vec<String>>,
    doing: Mutex<Option<String>>,
    is_abandoned: AtomicBool,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Audience for Mailbox {
    fn say(&self, sentence: &str) {
        locked(&self.sentences).push(sentence.to_owned());
    }

    fn warn(&self, warning: &str) {
        locked(&self.warnings).push(warning.to_owned());
    }

    fn show(&self, doing: Option<&str>) -> ControlFlow<()> {
        *locked(&self.doing) = doing.map(str::to_owned);
        if self.is_abandoned.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// Does `job` for `call`, which is a `Call` of `_call.py`.
///
/// Each call has its own pool, since a forked child has none of its parent's threads. After Ctrl-C the job is not waited
/// for: it owns all that it uses, and ends at its next step.
pub(crate) fn run<T: Send + 'static>(
    call: &Bound<'_, PyAny>,
    job: impl FnOnce(&mut Work<'_>) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(call.getattr("threads")?.extract()?).build();
    let pool = pool.map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
    let mailbox = Arc::new(Mailbox::default());
    let (sender, receiver) = mpsc::channel();
    let audience = mailbox.clone();
    pool.spawn(move || _ = sender.send(catch_unwind(AssertUnwindSafe(|| job(&mut Work::new(&*audience))))));

    let outcome = wait(call, &Mutex::new(receiver), &mailbox);
    mailbox.is_abandoned.store(true, Ordering::Relaxed);
    let outcome = outcome?;
    let words = (locked(&mailbox.sentences).clone(), locked(&mailbox.warnings).clone());
    call.call_method1("hear", words)?;
    match outcome {
        Ok(result) => result.map_err(exception),
        Err(panic) => std::panic::resume_unwind(panic),
    }
}

fn wait<T: Send>(call: &Bound<'_, PyAny>, receiver: &Mutex<mpsc::Receiver<T>>, mailbox: &Mailbox) -> PyResult<T> {
    loop {
        match call.py().detach(|| locked(receiver).recv_timeout(POLL)) {
            Ok(outcome) => return Ok(outcome),
            Err(mpsc::RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("the work gave no result"));
            }
            Err(mpsc::RecvTimeoutError::Timeout) => {}
        }
        call.py().check_signals()?;
        let doing = locked(&mailbox.doing).clone();
        call.call_method1("show", (doing,))?;
    }
}

/// The system's failures are an `OSError` of their kind, and all else is a `ValueError`.
pub(crate) fn exception(failure: impl Into<Failure>) -> PyErr {
    match failure.into() {
        Failure::Data(error) => match error.io_kind() {
            Some(kind) => io::Error::new(kind, error.to_string()).into(),
            None => PyValueError::new_err(error.to_string()),
        },
        Failure::Model(error) => PyValueError::new_err(with_our_names(&error)),
    }
}

/// A refused setting, under the name of its argument.
fn with_our_names(error: &mc_model::Error) -> String {
    let mc_model::Error::Setting { name, .. } = error else { return error.to_string() };
    let ours = match *name {
        "tolerance" => "tol",
        "lambda" => "lambda_",
        "max-rank" => "max_rank",
        "fill-text" => "fill_text",
        "sparse-lambda" => "sparse_lambda",
        same => same,
    };
    error.to_string().replacen(name, ours, 1)
}
