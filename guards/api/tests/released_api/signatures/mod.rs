//! Each public item of the release, with its types written out. Nothing here runs: the compiler is the test.
//!
//! There is a function for each type or trait. In it:
//!
//! - `implements!` lists the type's traits;
//! - a function, a field or a variant is assigned to a function pointer of its exact type;
//! - a generic function is called from another with the released bounds, so that a tighter bound fails;
//! - a trait is implemented with only the methods that the release required.

#![allow(dead_code, reason = "these functions are compiled and never called")]
#![allow(clippy::type_complexity, reason = "the types are written out on purpose")]
#![allow(clippy::extra_unused_lifetimes, reason = "the lint does not see a lifetime that only the body uses")]

use serde::Serialize;
use serde::de::DeserializeOwned;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// Compiles only if the type meets the bounds.
macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {{
        fn meets_bounds<T: ?Sized + $($bounds)+>() {}
        meets_bounds::<$type>();
    }};
}

mod baselines;
mod driver;
mod eval;
mod io;
mod linalg;
mod model;
mod prox;
mod re_exports;
mod solvers;

/// The traits that a type has because its fields do. A new private field can take one away.
trait AutoTraits: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> AutoTraits for T {}

/// Can be written and read.
trait Serde: Serialize + DeserializeOwned {}

impl<T: Serialize + DeserializeOwned> Serde for T {}
