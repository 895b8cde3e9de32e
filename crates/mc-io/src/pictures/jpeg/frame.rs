//! How a JPEG is divided into blocks (sections A.2 and B.2.2), and how much of them the scans have given.

/// A block is a square of this many samples a side.
const BLOCK_SIDE: usize = 8;

pub(super) struct Frame {
    pub(super) is_progressive: bool,
    pub(super) components: Vec<Component>,
    /// Across and down, as are all pairs here.
    size: [usize; 2],
}

/// A channel. A `u64` here has a bit for each of a block's 64 coefficients.
pub(super) struct Component {
    pub(super) id: u8,
    /// How many of its blocks stand together in a scan of several components.
    pub(super) sampling: [usize; 2],
    /// The coefficients that some scan has given, and those that have been given to their last bit.
    pub(super) begun: u64,
    pub(super) finished: u64,
    /// For each block of a progressive file, the coefficients that are not zero so far.
    pub(super) nonzero: Vec<u64>,
}

impl Frame {
    pub(super) fn parse(header: &[u8], is_progressive: bool) -> Option<Self> {
        let (&[_precision, height_high, height_low, width_high, width_low, count], rest) =
            header.split_first_chunk()?;
        let size = [[width_high, width_low], [height_high, height_low]].map(|side| u16::from_be_bytes(side).into());
        let mut components = Vec::new();
        for &[id, sampling, _quantisation] in rest.as_chunks().0.get(..usize::from(count))? {
            let sampling = [sampling >> 4, sampling & 0xf].map(usize::from);
            if sampling.contains(&0) {
                return None;
            }
            components.push(Component { id, sampling, begun: 0, finished: 0, nonzero: Vec::new() });
        }
        Some(Self { is_progressive, components, size })
    }

    /// The number of blocks of a component with this sampling. For `[1, 1]`, it is also the number of groups of blocks
    /// in a scan of several components.
    pub(super) fn blocks(&self, sampling: [usize; 2]) -> usize {
        let along = |axis: usize| {
            let finest = self.components.iter().map(|component| component.sampling[axis]).max().unwrap_or(1);
            (self.size[axis] * sampling[axis]).div_ceil(finest * BLOCK_SIDE)
        };
        along(0) * along(1)
    }

    pub(super) fn has_every_component(&self) -> bool {
        self.components.iter().all(|component| component.begun != 0)
    }

    pub(super) fn has_every_coefficient(&self) -> bool {
        self.components.iter().all(|component| component.finished == u64::MAX)
    }
}
