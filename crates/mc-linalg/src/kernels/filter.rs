//! Linear filters over several channels: each output is a weighted sum of shifted inputs.
//!
//! Consecutive samples fill the lanes, so a tap costs the same whatever its channel and shift. It is done in single
//! precision and without fused multiplication, so every instruction set gives the same bits.

use pulp::{Arch, Simd, WithSimd};
use std::ops::Range;

/// Samples that are summed at once: enough registers to hide an addition's latency, and few enough for AVX2.
const TILE: usize = 64;

/// For each output channel, a list of the inputs that it sums. Channels lie one after another in one slice.
#[derive(Debug, Clone)]
pub struct Filter {
    stride: usize,
    taps: Vec<Vec<Tap>>,
}

#[derive(Debug, Clone, Copy)]
struct Tap {
    /// Where the input for the output's sample 0 would lie.
    offset: isize,
    weight: f32,
}

impl Filter {
    /// A filter runs over a multiple of this many samples.
    pub const TILE: usize = TILE;

    /// No taps yet, for channels that start `stride` samples apart.
    pub fn new(channels: usize, stride: usize) -> Self {
        Self { stride, taps: vec![Vec::new(); channels] }
    }

    /// Makes each sample `t` of channel `target` include `weight` times sample `t + shift` of channel `source`.
    pub fn add_tap(&mut self, target: usize, source: usize, shift: isize, weight: f64) {
        self.taps[target].push(Tap { offset: (source * self.stride) as isize + shift, weight: weight as f32 });
    }

    /// Overwrites these `samples` of each channel of `output`.
    ///
    /// # Panics
    /// If they are not whole tiles, or a tap reaches outside `input`.
    pub fn apply(&self, input: &[f32], output: &mut [f32], samples: Range<usize>) {
        self.apply_on(Arch::new(), input, output, samples);
    }

    fn apply_on(&self, arch: Arch, input: &[f32], output: &mut [f32], samples: Range<usize>) {
        assert!(samples.len().is_multiple_of(TILE), "the samples must be whole tiles");
        arch.dispatch(Pass { filter: self, input, output, samples });
    }
}

struct Pass<'a> {
    filter: &'a Filter,
    input: &'a [f32],
    output: &'a mut [f32],
    samples: Range<usize>,
}

impl WithSimd for Pass<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _simd: S) {
        let Self { filter, input, output, samples } = self;
        // All the channels take one tile before the next, so that their inputs stay in the nearest cache.
        for first in samples.step_by(TILE) {
            for (channel, taps) in filter.taps.iter().enumerate() {
                let mut sums = [0.0; TILE];
                for tap in taps {
                    let terms = &input[first.wrapping_add_signed(tap.offset)..][..TILE];
                    for lane in 0..TILE {
                        sums[lane] += tap.weight * terms[lane];
                    }
                }
                output[channel * filter.stride + first..][..TILE].copy_from_slice(&sums);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::instruction_sets;
    use super::{Filter, TILE};
    use crate::Random;

    #[test]
    fn every_instruction_set_gives_the_bits_of_the_plain_sum() {
        let (stride, samples) = (2 * TILE + 11, 5..5 + 2 * TILE);
        let random = &mut Random::new(0, "test");
        let input: Vec<f32> = (0..2 * stride).map(|_| random.normal() as f32).collect();
        let mut filter = Filter::new(2, stride);
        filter.add_tap(1, 0, -5, 0.3);
        filter.add_tap(1, 1, 6, -1.7);

        let mut expected = vec![9.0; 2 * stride];
        for sample in samples.clone() {
            expected[sample] = 0.0;
            expected[stride + sample] = 0.3 * input[sample - 5] - 1.7 * input[stride + sample + 6];
        }
        for arch in instruction_sets() {
            let mut output = vec![9.0; 2 * stride];
            filter.apply_on(arch, &input, &mut output, samples.clone());
            assert_eq!(output, expected);
        }
    }
}
