//! A random number for each cell, from a hash of its place and a seed. So an entry's lot does not depend on which others
//! there are, or on how they are shared out.

use crate::vector;

/// The entries whose lots are drawn at once.
pub(crate) const DRAWN: usize = u64::BITS as usize;

/// The lots of one row's cells.
#[derive(Clone, Copy)]
pub(crate) struct Lots(u32);

/// The bound that a lot is under with this chance.
pub(crate) fn bound(chance: f64) -> u32 {
    (chance * f64::from(u32::MAX)) as u32
}

impl Lots {
    /// By SplitMix64's mixing function.
    pub(crate) fn of_row(row: usize, seed: u64) -> Self {
        let mut bits = (row as u64 + 1).wrapping_add(seed.rotate_left(32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self((bits >> 32) as u32)
    }

    /// A bit for each of up to [`DRAWN`] columns, which is set if its lot is under `bound(column)`. The mixing is
    /// MurmurHash3's.
    #[inline]
    pub(crate) fn under(self, columns: &[u32], bound: impl Fn(u32) -> u32) -> u64 {
        vector::widely(
            #[inline(always)]
            || {
                let mut flags = [0u8; DRAWN];
                for (flag, &column) in flags.iter_mut().zip(columns) {
                    let mut bits = column.wrapping_add(self.0);
                    bits = (bits ^ (bits >> 16)).wrapping_mul(0x85eb_ca6b);
                    bits = (bits ^ (bits >> 13)).wrapping_mul(0xc2b2_ae35);
                    *flag = u8::from(bits < bound(column));
                }
                // The product gathers the low bits of eight bytes into the highest byte.
                let byte = |flags: [u8; 8]| (u64::from_le_bytes(flags).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
                u64::from_le_bytes(bytemuck::cast::<_, [[u8; 8]; 8]>(flags).map(byte))
            },
        )
    }
}

/// The places of the bits that are set, from the lowest.
#[inline]
pub(crate) fn places(mut bits: u64) -> impl ExactSizeIterator<Item = usize> {
    (0..bits.count_ones()).map(move |_| {
        let place = bits.trailing_zeros() as usize;
        bits &= bits - 1;
        place
    })
}
