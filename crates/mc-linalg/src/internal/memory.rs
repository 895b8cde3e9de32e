//! Refusing work that cannot fit, before the allocator aborts or the system kills the process.

use super::cgroup;
use crate::{Error, Result};
use std::fs::read_to_string;
use std::path::Path;

/// Requests under this many bytes are not worth reading the system's files for.
const ALWAYS_FITS: f64 = 64e6;

/// Checks that this machine could hold `bytes` for the work that `what` describes.
///
/// On Linux the limit is the least of the physical memory, the limits of the process's control group and those
/// above it, and its limits on address space (`ulimit -v`) and data (`ulimit -d`). Elsewhere it is what the allocator
/// will reserve. `bytes` is a float so that callers cannot overflow it.
pub fn ensure_memory(what: impl FnOnce() -> String, bytes: f64) -> Result<()> {
    if bytes < ALWAYS_FITS {
        return Ok(());
    }
    let available = linux_limit().unwrap_or_else(|| reservable(bytes));
    if bytes <= available { Ok(()) } else { Err(Error::Memory { what: what(), needed: bytes, available }) }
}

fn linux_limit() -> Option<f64> {
    let number_after = |path: &str, label: &str| -> Option<f64> {
        read_to_string(path).ok()?.split_once(label)?.1.split_whitespace().next()?.parse().ok()
    };
    let limits = [
        number_after("/proc/meminfo", "MemTotal:").map(|kibibytes| kibibytes * 1024.0),
        cgroup::memory_limit(Path::new("/")),
        number_after("/proc/self/limits", "Max address space"),
        number_after("/proc/self/limits", "Max data size"),
    ];
    limits.into_iter().flatten().reduce(f64::min)
}

/// The first of `bytes`, its half, its quarter and so on that can be reserved.
fn reservable(bytes: f64) -> f64 {
    let mut halves = (0..1024).map(|halvings| bytes * 0.5f64.powi(halvings));
    halves.find(|&size| Vec::<u8>::new().try_reserve_exact(size as usize).is_ok()).unwrap_or(0.0)
}
