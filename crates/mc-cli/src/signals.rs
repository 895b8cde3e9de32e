//! The signals that ask a process to end.

#[cfg(unix)]
use nix::sys::signal::{SigSet, Signal};

/// Calls `handler`, on a thread of its own, for each SIGINT, SIGTERM and SIGHUP. One that the process was told to
/// ignore, as by `nohup`, stays ignored.
///
/// This must come before any other thread starts, since a thread takes over its parent's blocked signals. If it fails,
/// the signals still end the process.
#[cfg(unix)]
pub(crate) fn on_interrupt(handler: fn()) {
    // With this signal blocked, a write past the limit on a file's size fails as any other write may.
    _ = SigSet::from(Signal::SIGXFSZ).thread_block();

    let ignored = ignored_signals();
    let is_heeded = |signal: &Signal| ignored & (1 << (*signal as u32 - 1)) == 0;
    let heeded: SigSet = [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP].into_iter().filter(is_heeded).collect();
    if heeded.thread_block().is_err() {
        return;
    }
    let listener = std::thread::Builder::new().spawn(move || {
        while heeded.wait().is_ok() {
            handler();
        }
    });
    if listener.is_err() {
        _ = heeded.thread_unblock();
    }
}

/// A bit for each ignored signal, from signal 1 upwards, as Linux lists them. It must be asked, because it delivers
/// even an ignored signal to a thread that waits for it.
#[cfg(unix)]
fn ignored_signals() -> u128 {
    let status = std::fs::read("/proc/self/status").unwrap_or_default();
    let status = String::from_utf8_lossy(&status);
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()).unwrap_or(0)
}

/// Calls `handler`, on a thread of its own, for each Ctrl-C. If this fails, Ctrl-C still ends the process.
#[cfg(not(unix))]
pub(crate) fn on_interrupt(handler: fn()) {
    _ = ctrlc::set_handler(handler);
}
