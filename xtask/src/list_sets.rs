//! The data sets for lists, how they are split, and tuned `implicit` on them.

use crate::peers::{self, Peer, scratch};
use crate::{Result, sets};
use mc_io::Dataset;
use mc_model::Observed;
use std::path::Path;

/// The length of each list.
pub(crate) const TOP: usize = 20;
/// The entries of this many of the ten parts are the test.
const TEST_PARTS: u64 = 2;

/// A file of entries.
pub(crate) struct ListSet {
    pub(crate) name: &'static str,
    file: &'static str,
    /// The rank, alpha, ridge and input that were best for ALS on a third part, in a search.
    tuned_als: [&'static str; 4],
    /// A test entry is relevant from this value on.
    pub(crate) least_relevant: f64,
}

pub(crate) const SETS: [ListSet; 4] = [
    ListSet {
        name: "MovieLens 100K",
        file: "ml-100k/u.data",
        tuned_als: ["128", "8", "45", "liked"],
        least_relevant: 4.0,
    },
    ListSet {
        name: "MovieLens 1M",
        file: "ml-1m/ratings.dat",
        tuned_als: ["128", "16", "135", "liked"],
        least_relevant: 4.0,
    },
    ListSet {
        name: "Last.fm",
        file: "clicks/lastfm_plays.csv",
        tuned_als: ["128", "16", "80", "log"],
        least_relevant: 1.0,
    },
    ListSet {
        name: "citeulike",
        file: "clicks/citeulike.csv",
        tuned_als: ["256", "64", "0.94", "all"],
        least_relevant: 1.0,
    },
];

/// One fit of `implicit`'s ALS, and its lists.
pub(crate) struct AlsRun {
    pub(crate) fit_seconds: f64,
    pub(crate) list_seconds: f64,
    pub(crate) lists: Vec<Vec<usize>>,
}

impl ListSet {
    /// The entries to fit and those to test on, by their places in the file. The peer is given them too.
    pub(crate) fn pose(&self, data: &Path) -> Result<[Observed; 2]> {
        // Reading for lists would sort ratings, and lose their places. Clicks are always sorted, and so is their file.
        let data = Dataset::open(data.join(self.file))?;
        let part = |is_test: bool| {
            let entries = data.entries().zip(0..).filter(|&(_, place)| (sets::part_of(place) < TEST_PARTS) == is_test);
            Observed::from_triplets((data.rows().len(), data.columns().len()), entries.map(|(entry, _)| entry))
        };
        let (train, test) = (part(false)?, part(true)?);
        peers::pose(&train, &test)?;
        Ok([train, test])
    }

    /// Runs ALS on the entries that were [posed](Self::pose), at its tuned rank or at another.
    pub(crate) fn run_als(&self, rank: Option<usize>) -> Result<AlsRun> {
        let mut arguments = self.tuned_als.map(str::to_owned).to_vec();
        arguments[0] = rank.map_or(arguments[0].clone(), |rank| rank.to_string());
        arguments.push(scratch("lists.bin")?.display().to_string());
        let [fit_seconds, list_seconds] = Peer::Implicit.two_figures(&arguments)?;

        let bytes = std::fs::read(scratch("lists.bin")?)?;
        let columns: Vec<usize> = bytes.as_chunks().0.iter().map(|&it| u32::from_le_bytes(it) as usize).collect();
        Ok(AlsRun { fit_seconds, list_seconds, lists: columns.chunks(TOP).map(<[usize]>::to_vec).collect() })
    }
}
