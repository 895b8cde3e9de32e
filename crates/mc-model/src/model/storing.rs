//! A model to named arrays, and back.

use super::bounds::Bounds;
use super::fitted::Model;
use super::kind::Kind;
use super::seen::Seen;
use crate::stored::Stored;
use mc_linalg::Result;

impl Model {
    /// The model's contents.
    #[doc(hidden)]
    pub fn to_stored(&self) -> Stored<'_> {
        let (kind, mut arrays) = self.kind.to_stored();
        arrays.extend(self.bounds.to_arrays());
        arrays.extend(self.seen.to_arrays());
        let arrays = arrays.into_iter().map(|(name, array)| (name.to_owned(), array)).collect();
        Stored::new(kind, self.summary.clone(), arrays)
    }

    /// The model with these contents. They are checked, so that a damaged file cannot make a later call panic.
    #[doc(hidden)]
    pub fn from_stored(mut stored: Stored<'_>) -> Result<Self> {
        let kind = Kind::from_stored(&mut stored)?;
        let bounds = Bounds::from_stored(&mut stored, kind.shape().1)?;
        let seen = Seen::from_stored(&mut stored, kind.shape())?;
        Ok(Self { kind, bounds, seen, summary: stored.summary })
    }
}
