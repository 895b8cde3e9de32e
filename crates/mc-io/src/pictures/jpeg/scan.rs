//! Following the codes of one scan, block by block (sections F.2.2 and G.1.2).
//!
//! A sequential scan gives whole blocks. A progressive one gives a band of each block's coefficients: either their
//! high bits, or one more bit of what an earlier scan gave.

use super::codes::{Bits, Table, Tables};
use super::frame::Frame;

const LAST_COEFFICIENT: u8 = 63;
/// With no value after it, this count of zeros means 16 zeros. Any other then means the end of the band.
const LONGEST_ZEROS: u8 = 15;

pub(super) struct Scan<'a> {
    /// The index of each of its components, and how that one's blocks are coded.
    members: Vec<(usize, Coding<'a>)>,
    /// The first and the last coefficient of the band.
    first: u8,
    last: u8,
    gives_last_bit: bool,
    /// The number of blocks, from the current one, that have no new coefficient in the rest of the band.
    empty_blocks: usize,
}

#[derive(Clone, Copy)]
enum Coding<'a> {
    Sequential { dc: &'a Table, ac: &'a Table },
    FirstDc(&'a Table),
    RefinedDc,
    FirstAc(&'a Table),
    RefinedAc(&'a Table),
}

impl<'a> Scan<'a> {
    /// Reads a scan's header (section B.2.3).
    pub(super) fn parse(header: &[u8], frame: &Frame, tables: &'a Tables) -> Option<Self> {
        let (&count, rest) = header.split_first()?;
        let (selectors, rest) = rest.split_at_checked(2 * usize::from(count))?;
        // Some cameras write nonsense here in a sequential file, where there is no choice.
        let [first, last, bit_positions] =
            if frame.is_progressive { *rest.first_chunk()? } else { [0, LAST_COEFFICIENT, 0] };
        let refines = bit_positions >> 4 != 0;
        if count == 0 || last > LAST_COEFFICIENT || (first > 0 && count > 1) {
            return None;
        }
        let mut members: Vec<(usize, Coding<'a>)> = Vec::new();
        for &[id, table_numbers] in selectors.as_chunks().0 {
            let is_free = |index: usize| members.iter().all(|&(taken, _)| taken != index);
            let index =
                (0..frame.components.len()).find(|&index| frame.components[index].id == id && is_free(index))?;
            let (dc, ac) = (tables.dc(table_numbers >> 4), tables.ac(table_numbers & 0xf));
            let coding = match (first, refines) {
                _ if !frame.is_progressive => Coding::Sequential { dc: dc?, ac: ac? },
                (0, false) => Coding::FirstDc(dc?),
                (0, true) => Coding::RefinedDc,
                (_, false) => Coding::FirstAc(ac?),
                (_, true) => Coding::RefinedAc(ac?),
            };
            members.push((index, coding));
        }
        Some(Self { members, first, last, gives_last_bit: bit_positions & 0xf == 0, empty_blocks: 0 })
    }

    /// Reads all the blocks, and notes in the frame what they gave. Returns the number of bytes to spare, or `None` if
    /// the codes end or go wrong before the last block.
    pub(super) fn follow(&mut self, frame: &mut Frame, coded: &[u8], restart_interval: usize) -> Option<usize> {
        // Several components take turns with a group of blocks each. One alone has a block in each group.
        let is_alone = self.members.len() == 1;
        let groups = frame.blocks(if is_alone { frame.components[self.members[0].0].sampling } else { [1, 1] });
        let members = self.members.clone();
        let mut bits = Bits::of(coded);
        for group in 0..groups {
            if restart_interval > 0 && group > 0 && group.is_multiple_of(restart_interval) {
                bits.restart()?;
                self.empty_blocks = 0;
            }
            for &(index, coding) in &members {
                let component = &mut frame.components[index];
                let mut unused = 0;
                let mut nonzero = &mut unused;
                if self.first > 0 {
                    component.nonzero.resize(groups, 0);
                    nonzero = &mut component.nonzero[group];
                }
                let blocks = if is_alone { 1 } else { component.sampling.iter().product() };
                for _ in 0..blocks {
                    self.block(coding, &mut bits, nonzero)?;
                }
            }
        }
        let band = (u64::MAX << self.first.min(LAST_COEFFICIENT)) & (u64::MAX >> (LAST_COEFFICIENT - self.last));
        for (index, _) in members {
            frame.components[index].begun |= band;
            if self.gives_last_bit {
                frame.components[index].finished |= band;
            }
        }
        Some(bits.spare_bytes())
    }

    fn block(&mut self, coding: Coding<'_>, bits: &mut Bits<'_>, nonzero: &mut u64) -> Option<()> {
        match coding {
            Coding::Sequential { dc, ac } => {
                skip_dc(dc, bits)?;
                skip_sequential_ac(ac, bits)
            }
            Coding::FirstDc(table) => skip_dc(table, bits),
            Coding::RefinedDc => bits.take(1).map(drop),
            Coding::FirstAc(table) => self.first_ac(table, bits, nonzero),
            Coding::RefinedAc(table) => self.refined_ac(table, bits, nonzero),
        }
    }

    fn first_ac(&mut self, table: &Table, bits: &mut Bits<'_>, nonzero: &mut u64) -> Option<()> {
        let mut at = self.first;
        while self.empty_blocks == 0 && at <= self.last {
            let (zeros, value_bits) = read_run(table, bits)?;
            if value_bits > 0 {
                bits.take(value_bits)?;
                *nonzero |= 1 << (at + zeros).min(LAST_COEFFICIENT);
            } else if zeros < LONGEST_ZEROS {
                self.empty_blocks = (1 << zeros) + bits.take(zeros)?;
            }
            at += zeros + 1;
        }
        self.empty_blocks = self.empty_blocks.saturating_sub(1);
        Some(())
    }

    /// A coefficient that is already nonzero gets one bit as it is passed, and does not count among a run's zeros.
    fn refined_ac(&mut self, table: &Table, bits: &mut Bits<'_>, nonzero: &mut u64) -> Option<()> {
        let mut at = self.first;
        while self.empty_blocks == 0 && at <= self.last {
            let (zeros, value_bits) = read_run(table, bits)?;
            if value_bits == 0 && zeros < LONGEST_ZEROS {
                self.empty_blocks = (1 << zeros) + bits.take(zeros)?;
                break;
            }
            let is_new = value_bits > 0;
            if is_new {
                let _sign = bits.take(1)?;
            }
            at = self.pass_zeros(at, zeros, bits, *nonzero)?;
            if is_new && at <= self.last {
                *nonzero |= 1 << at;
            }
            at += 1;
        }
        if self.empty_blocks > 0 {
            self.pass_zeros(at, u8::MAX, bits, *nonzero)?;
            self.empty_blocks -= 1;
        }
        Some(())
    }

    /// Goes from the coefficient `at` past this many zeros, and gives the place of the next zero, or the band's end.
    fn pass_zeros(&self, mut at: u8, mut zeros: u8, bits: &mut Bits<'_>, nonzero: u64) -> Option<u8> {
        while at <= self.last {
            if nonzero >> at & 1 == 1 {
                bits.take(1)?;
            } else if zeros == 0 {
                break;
            } else {
                zeros -= 1;
            }
            at += 1;
        }
        Some(at)
    }
}

fn skip_dc(table: &Table, bits: &mut Bits<'_>) -> Option<()> {
    let value_bits = table.read(bits)?;
    bits.take(value_bits).map(drop)
}

fn skip_sequential_ac(table: &Table, bits: &mut Bits<'_>) -> Option<()> {
    let mut at = 1;
    while at <= LAST_COEFFICIENT {
        let (zeros, value_bits) = read_run(table, bits)?;
        if value_bits == 0 && zeros < LONGEST_ZEROS {
            break;
        }
        bits.take(value_bits)?;
        at += zeros + 1;
    }
    Some(())
}

/// The next AC symbol: a count of zeros, and the length in bits of the value after them.
fn read_run(table: &Table, bits: &mut Bits<'_>) -> Option<(u8, u8)> {
    table.read(bits).map(|symbol| (symbol >> 4, symbol & 0xf))
}
