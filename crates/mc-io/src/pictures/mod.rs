//! Pictures, and folders of them.

mod picture;
mod video;

pub use picture::{Gaps, Picture};
pub use video::Video;
