//! Pictures, and folders of them.

mod chunks;
mod decode;
mod encode;
mod gaps;
mod inversion;
mod jpeg;
mod mask;
mod metadata;
mod neighbours;
mod picture;
mod video;

pub use gaps::Gaps;
pub use picture::Picture;
pub use video::Video;
