//! The size of the pages that the program's memory comes in.

/// Huge pages make the steps of a large fit a quarter faster. But a virtual machine can take milliseconds to supply
/// each one, which a fit of fewer entries than this does not win back.
const LARGE: usize = 1 << 22;

/// Allows huge pages from now on only if they suit a fit of this many entries.
pub(crate) fn suit(entries: usize) {
    allow_huge(entries >= LARGE);
}

/// They stay off if the process began without them. A failure costs only speed.
#[cfg(target_os = "linux")]
fn allow_huge(allowed: bool) {
    use rustix::thread::{disable_transparent_huge_pages, transparent_huge_pages_are_disabled};
    static FORBIDDEN: std::sync::OnceLock<bool> = std::sync::OnceLock::new();
    if !FORBIDDEN.get_or_init(|| transparent_huge_pages_are_disabled().unwrap_or(true)) {
        _ = disable_transparent_huge_pages(!allowed);
    }
}

#[cfg(not(target_os = "linux"))]
fn allow_huge(_allowed: bool) {}
